import { join, resolve } from "node:path";
import { type Command, Option } from "commander";
import { Catalog, copyPrompt, createPrompt, type Draft, draftPrompt } from "../../../libs/catalog/index.ts";
import { loadPreferences, type Preferences } from "../../../libs/catalog/preferences/index.ts";
import { isRemote } from "../../../libs/sources/index.ts";
import { repeatable, surroundingsOf } from "../catalog.ts";
import { type Cli, printable } from "../cli.ts";
import { invalidArguments } from "../invalid-arguments.ts";

interface Options extends Omit<Draft, "tags"> {
  tag?: string[];
  prompts?: string;
  user?: true;
  from?: string;
}

export function define(command: Command, cli: Cli): void {
  command
    .description("Start a prompt in the workspace.")
    .argument("<key>", "such as release-notes or writing/review")
    .option("--prompts <dir>", "write it to this folder instead")
    .addOption(new Option("--user", "write it to the user's own prompts instead").conflicts("prompts"))
    .option("--name <text>", "its name")
    .option("--description <text>", "what it does")
    .option("--category <name>", "its category")
    .option("--tag <tag>", "a tag; may be repeated", repeatable)
    .addOption(
      new Option("--from <key>", "copy this prompt").conflicts(["name", "description", "category", "tag"]),
    )
    .action(async (key: string, options: Options) => {
      const surroundings = surroundingsOf(command, cli);
      const preferences = await loadPreferences(surroundings);
      const text =
        options.from === undefined
          ? draftPrompt(key, { ...options, tags: options.tag })
          : await copyOf(options.from, new Catalog({ ...surroundings, preferences }));
      const path = await createPrompt(folderFor(options, preferences, cli), key, text);

      cli.warnPeople(preferences.warnings);
      const elsewhere = options.prompts === undefined ? "" : ` --prompts ${quoted(options.prompts)}`;
      await cli.print({ status: "succeeded", key, path, warnings: preferences.warnings }, () =>
        printable(`Created ${path}\nEdit it, then try: guildbrief run ${key} FILE${elsewhere} --dry-run`),
      );
    });
}

function quoted(path: string): string {
  return /^[\w./-]+$/.test(path) ? path : `"${path}"`;
}

async function copyOf(key: string, catalog: Catalog): Promise<string> {
  await catalog.load();
  return copyPrompt(await catalog.find(key));
}

function folderFor({ prompts, user }: Options, { places, values }: Preferences, cli: Cli): string {
  if (user) return join(places.user, "prompts");
  if (prompts === undefined) {
    const configured = values.prompt_catalog_dir;
    return configured && !isRemote(configured) ? configured : join(places.workspace, "prompts");
  }
  if (!isRemote(prompts)) return resolve(cli.terminal.cwd, prompts);
  throw invalidArguments(
    "A prompt can't be written to GitHub.",
    "Clone the repository, and give its folder to --prompts.",
  );
}
