import type { Command } from "commander";
import type { PromptDescription as Prompt } from "../../../libs/catalog/index.ts";
import { listPrompts } from "../../../libs/catalog/listing/index.ts";
import { addPromptsOption, catalogOptionsOf, repeatable } from "../catalog.ts";
import { type Cli, printable } from "../cli.ts";
import { table } from "../table.ts";

const SHOWN_PROBLEMS = 5;

interface Options {
  tag?: string[];
  category?: string;
  search?: string;
  keysOnly?: true;
}

export function define(command: Command, cli: Cli): void {
  addPromptsOption(command)
    .description("List the prompts of the workspace, the user and guildbrief itself.")
    .option("--tag <tag>", "only prompts with this tag; repeat it to ask for several", repeatable)
    .option("--category <name>", "only prompts in this category")
    .option("--search <words>", "only prompts with these words in their key, name, description or tags")
    .option("--keys-only", "print one key a line")
    .action(async (options: Options) => {
      const catalogOptions = await catalogOptionsOf(command, cli);
      const listing = await listPrompts(catalogOptions);
      const prompts = listing.prompts.filter(matcher(options));
      const general = [...catalogOptions.preferences.warnings, ...listing.warnings];
      const { problems } = listing;

      cli.warnPeople([...general, ...(cli.verbose ? problems : abridge(problems))]);
      if (prompts.length === 0 && cli.format === "text") cli.note("No prompts were found.");
      const shown = options.keysOnly ? prompts.map(({ key }) => ({ key })) : prompts;
      await cli.print({ prompts: shown, count: prompts.length, warnings: [...general, ...problems] }, () =>
        options.keysOnly ? prompts.map(({ key }) => printable(key)).join("\n") : promptTable(prompts, cli),
      );
    });
}

function matcher({ tag: tags = [], category, search = "" }: Options): (prompt: Prompt) => boolean {
  const fold = (text: string) => text.normalize().toLowerCase();
  const words = fold(search).split(/\s+/).filter(Boolean);
  return (prompt) =>
    (category === undefined || fold(prompt.category) === fold(category)) &&
    tags.every((tag) => prompt.tags.map(fold).includes(fold(tag))) &&
    words.every((word) =>
      fold([prompt.key, prompt.name, prompt.description, ...prompt.tags].join(" ")).includes(word),
    );
}

function abridge(problems: string[]): string[] {
  const hidden = problems.length - SHOWN_PROBLEMS;
  return hidden > 1
    ? [...problems.slice(0, SHOWN_PROBLEMS), `${hidden} more; --verbose shows them.`]
    : problems;
}

function promptTable(prompts: Prompt[], cli: Cli): string {
  if (prompts.length === 0) return "";
  if (!cli.verbose) {
    const rows = prompts.map(({ key, layer, name, description }) => [key, layer, description || name]);
    return table(cli, ["KEY", "LAYER", "DESCRIPTION"], rows);
  }
  const rows = prompts.map((prompt) => [
    prompt.key,
    prompt.name,
    prompt.version ?? "",
    prompt.default_model ?? "",
    prompt.tags.join(", "),
    [...prompt.required_variables, ...prompt.optional_variables.map((name) => `[${name}]`)].join(" "),
  ]);
  return table(cli, ["KEY", "NAME", "VERSION", "MODEL", "TAGS", "VARIABLES"], rows);
}
