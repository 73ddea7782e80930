import { createRequire } from "node:module";
import type { Command, CommanderError } from "commander";
import type { Failure } from "../../libs/base/failure.ts";
import { packageVersion } from "../../libs/base/installation.ts";
import { loadEnvironment } from "../../libs/config/environment/index.ts";
import { Cli, type Format, FORMATS, type Terminal } from "./cli.ts";
import { commandGroups } from "./commands/index.ts";
import { invalidArguments } from "./invalid-arguments.ts";
import { checkForLostValues } from "./lost-values.ts";
import { proxyWhenNeeded } from "./proxy/index.ts";

// To import it, Node would first load a lexer to find its exports, which every command would wait for.
const commander = createRequire(import.meta.url)("commander") as typeof import("commander");

/** Runs one command line, and resolves to its exit code. */
export async function runProgram(args: string[], terminal: Terminal): Promise<number> {
  const cli = new Cli(terminal);
  // Read ahead of the parser, so that even a mistake in the arguments is reported in the format asked for.
  cli.format = requestedFormat(args);
  try {
    const { env, warnings } = loadEnvironment(terminal.cwd);
    cli.env = env;
    proxyWhenNeeded(env);
    for (const warning of warnings) cli.warn(warning);

    const program = await buildProgram(args, cli);
    await program.parseAsync(args.length > 0 ? args : ["--help"], { from: "user" });
    return cli.exitCode;
  } catch (error) {
    const { reportError } = await import("./report-error.ts");
    if (!(error instanceof commander.CommanderError)) return reportError(error, cli);
    return error.exitCode === 0 ? 0 : reportError(usageFailure(error, args), cli);
  }
}

async function buildProgram(args: string[], cli: Cli): Promise<Command> {
  const program = new commander.Command("guildbrief")
    .description("A Discord summary bot whose prompts live in Git.")
    .version(packageVersion())
    .addOption(
      new commander.Option("--format <format>", "how results are printed").choices([...FORMATS, "table"]),
    )
    .option("--api", "the same as --format json")
    .option("--config <file>", "a configuration file for the prompt catalog")
    .option("--workspace-root <dir>", "the folder whose .guildbrief is used, in place of the nearest")
    .option("-q, --quiet", "print results and errors only")
    .option("-v, --verbose", "print more detail")
    .option("--no-color", "never colour the output")
    .hook("preAction", (root, command) => {
      const {
        quiet = false,
        verbose = false,
        color,
      } = root.opts<{ quiet?: true; verbose?: true; color: boolean }>();
      cli.quiet = quiet;
      cli.verbose = verbose;
      cli.colour = color;
      checkForLostValues(command, beforeSeparator(args));
    })
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => {} })
    .exitOverride();

  const wanted = commandName(args);
  for (const [heading, entries] of Object.entries(commandGroups)) {
    program.commandsGroup(heading);
    for (const [name, entry] of Object.entries(entries)) {
      const command = program.command(name).summary(entry.summary);
      if (name === wanted) (await entry.load()).define(command, cli);
    }
  }
  return program;
}

function commandName(args: string[]): string | undefined {
  const isValue = (index: number) =>
    ["--format", "--config", "--workspace-root"].includes(args[index - 1] ?? "");
  return args.find((arg, index) => !arg.startsWith("-") && arg !== "help" && !isValue(index));
}

/** After `--`, nothing is an option. */
function beforeSeparator(args: string[]): string[] {
  return args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
}

function requestedFormat(args: string[]): Format {
  const options = beforeSeparator(args);
  const isAsked = (format: Format) =>
    options.some(
      (arg, index) => arg === `--format=${format}` || (arg === format && options[index - 1] === "--format"),
    );
  return FORMATS.find(isAsked) ?? (options.includes("--api") ? "json" : "text");
}

function usageFailure(error: CommanderError, args: string[]): Failure {
  const typed = commandName(args);
  const command = Object.values(commandGroups)
    .flatMap(Object.keys)
    .find((name) => name === typed);
  let problem = error.message.replace(/^error: /, "");
  if (error.code === "commander.help")
    problem = typed === command ? "a subcommand is missing" : `unknown command '${typed}'`;
  const sentence = problem.charAt(0).toUpperCase() + problem.slice(1).replaceAll("\n", " ");
  return invalidArguments(
    /[.)]$/.test(sentence) ? sentence : `${sentence}.`,
    `See "guildbrief ${command ? `${command} ` : ""}--help".`,
  );
}
