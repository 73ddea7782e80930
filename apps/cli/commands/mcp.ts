import { type Command, InvalidArgumentError, Option } from "commander";
import { count } from "../../../libs/base/wording.ts";
import { Catalog } from "../../../libs/catalog/index.ts";
import { folderState } from "../../../libs/catalog/listing/index.ts";
import { numberBetween, parseTyped } from "../../../libs/catalog/preferences/index.ts";
import { mcpSection } from "../../../libs/config/index.ts";
import {
  checkExposure,
  type HttpOptions,
  serveOverHttp,
  serveOverStdio,
  Shelf,
  watchCatalog,
} from "../../mcp/index.ts";
import { addPromptsOption, catalogOptionsOf, repeatable } from "../catalog.ts";
import type { Cli } from "../cli.ts";
import { watchSignals } from "../start/signals.ts";

/** A refresh that is still waiting for GitHub must not keep the process. */
const EXIT_GRACE_MS = 200;

interface Options {
  http?: true;
  host: string;
  port: number;
  allowHost?: string[];
  refreshSeconds: number;
}

export function define(command: Command, cli: Cli): void {
  const forHttp = (flags: string, description: string) =>
    new Option(flags, description).implies({ http: true });
  addPromptsOption(command)
    .description("Serve the prompt catalog to MCP clients, on stdio or Streamable HTTP.")
    .option("--http", "listen for HTTP at /mcp, rather than use stdio")
    .addOption(
      forHttp("--port <port>", "0 takes any free one")
        .argParser(wholeNumber("--port", 0, 65_535))
        .default(8788),
    )
    .addOption(
      forHttp("--host <address>", "any but loopback needs GUILDBRIEF_MCP_TOKEN").default("127.0.0.1"),
    )
    .addOption(
      forHttp("--allow-host <name>", "a name by which clients reach the server; may be repeated").argParser(
        (name, earlier?: string[]) => repeatable(hostName(name), earlier),
      ),
    )
    .option(
      "--refresh-seconds <seconds>",
      "how often GitHub is asked for changes",
      wholeNumber("--refresh-seconds", 1, 604_800),
      3600,
    )
    .action(async (options: Options) => {
      // On stdio, even an error's JSON would be taken for a message of the protocol.
      if (!options.http) cli.format = "text";
      const http = options.http && httpOptionsOf(options, cli);
      const warn = (message: string) => cli.warn(message);
      const catalogOptions = await catalogOptionsOf(command, cli);
      catalogOptions.preferences.warnings.forEach(warn);

      const shelf = new Shelf(new Catalog(catalogOptions));
      try {
        const watch = await watchCatalog(shelf, {
          refreshMs: options.refreshSeconds * 1000,
          folderState: () => folderState(catalogOptions),
          warn,
        });
        await serve(shelf, http, cli).finally(() => void watch.stop());
        setTimeout(() => cli.terminal.stdout.write("", () => process.exit()), EXIT_GRACE_MS).unref();
      } finally {
        shelf.close();
      }
    });
}

/** Resolves once a signal has come, or the one client has gone. */
async function serve(shelf: Shelf, http: HttpOptions | undefined, cli: Cli): Promise<void> {
  const { terminal } = cli;
  const { stop } = watchSignals();
  const prompts = () => count(shelf.entries.length, "prompt");
  shelf.onChange(() => cli.note(`The catalog has changed, and has ${prompts()}.`));

  if (http) {
    const server = await serveOverHttp(shelf, http);
    cli.note(`Serving ${prompts()} at ${server.url}`);
    await stop;
    return server.close();
  }
  const warn = (message: string) => cli.warn(message);
  const server = serveOverStdio(shelf, { stdin: terminal.stdin(), stdout: terminal.stdout, warn });
  cli.note(`Serving ${prompts()} on stdio.`);
  await Promise.race([stop, server.ended]).finally(() => server.close());
}

/** Checked before the catalog is loaded, which may take a while. */
function httpOptionsOf({ host, port, allowHost = [] }: Options, cli: Cli): HttpOptions {
  const options = { host, port, allowedHosts: allowHost, token: mcpSection.read(cli.env).token };
  checkExposure(options);
  return options;
}

function wholeNumber(flag: string, min: number, max: number) {
  return (typed: string) => parseTyped(flag, typed, numberBetween(min, max, "whole number"));
}

function hostName(text: string): string {
  if (/^[\w.-]+$/.test(text)) return text;
  throw new InvalidArgumentError("It must be a name alone, such as prompts.example.com.");
}
