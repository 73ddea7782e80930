import { type Command, Option } from "commander";
import { MODEL_FORMS } from "../../../libs/base/model-providers.ts";
import {
  MERGE_STRATEGIES,
  type MergeStrategy,
  numberBetween,
  parseTyped,
  SETTINGS,
  type ValueType,
} from "../../../libs/catalog/preferences/index.ts";
import { addPromptsOption, repeatable } from "../catalog.ts";

export interface RunOptions {
  prompt?: string;
  inputFile?: string[];
  input: boolean;
  var?: string[];
  vars?: string[];
  model?: string;
  intent?: string;
  maxTokens?: number;
  temperature?: number;
  topP?: number;
  maxDollars?: number;
  cache: boolean;
  dryRun?: true;
  paragraphs?: true;
  sections?: string;
  sectionTokens?: number;
  contextLines?: number;
  split: boolean;
  outputFile?: string;
  outputDir?: string;
  provenance: boolean;
  meta?: string[];
  merge?: MergeStrategy;
  streaming?: true;
  progress?: true;
}

export function addRunOptions(command: Command): Command {
  const number = (flags: string, description: string, type: ValueType<number>) =>
    new Option(flags, description).argParser((typed) => parseTyped(flags.replace(/ .*/, ""), typed, type));

  command
    .optionsGroup("Prompt and input:")
    .option("-p, --prompt <key>", "the prompt, if it isn't the first argument");
  return addPromptsOption(command)
    .option("--input-file <file>", "an input, or - for stdin; may be repeated", repeatable)
    .option("--no-input", "send the prompt by itself")
    .option("--var <name=value>", "a variable; may be repeated, and beats --vars", repeatable)
    .option("--vars <file>", "variables in JSON or YAML; may be repeated", repeatable)

    .optionsGroup("Model:")
    .option("--model <name>", `${MODEL_FORMS.join(" or ")} (default: the prompt's, then default_model)`)
    .option("--intent <intent>", "use the model that intent_models names for this")
    .addOption(
      number("--max-tokens <count>", "the longest answer", numberBetween(1, 128_000, "whole number")),
    )
    .addOption(number("--temperature <number>", "from 0 to 2", SETTINGS.default_temperature.type))
    .addOption(number("--top-p <number>", "from 0 to 1", numberBetween(0, 1)))
    .addOption(
      number("--max-dollars <amount>", "the most that this command may cost", SETTINGS.max_dollars.type),
    )
    .option("--no-cache", "neither reuse nor keep the model's answers")
    .option("--dry-run", "show the messages, sections and cost, and call no model")

    .optionsGroup("Long texts (by default, split only if they must be):")
    .addOption(new Option("-g, --paragraphs", "run on each paragraph").conflicts(["sections", "split"]))
    .addOption(
      new Option("-s, --sections <file>", "run on each section that this file lists").conflicts("split"),
    )
    .addOption(number("--section-tokens <count>", "the largest section", SETTINGS.section_tokens.type))
    .addOption(
      number(
        "--context-lines <count>",
        "show this many lines around each section",
        numberBetween(0, 100, "whole number"),
      ),
    )
    .option("--no-split", "refuse a text that is too long for one call")

    .optionsGroup("Output:")
    .addOption(new Option("-o, --output-file <file>", "write the result here").conflicts("outputDir"))
    .option("--output-dir <dir>", "write each result here, as NAME.KEY.EXT")
    .option("--no-provenance", "don't record in the file how it was made")
    .option("--meta <name=value>", "add to the file's front matter; may be repeated", repeatable)
    .addOption(new Option("--merge <strategy>", "for keys that the input has too").choices(MERGE_STRATEGIES))
    .option("--streaming", "print the answer as it is written")
    .option("--progress", "report progress on stderr, as lines of JSON");
}

/** A whole command line. */
export interface Request {
  key: string;
  files: string[];
  options: RunOptions;
}
