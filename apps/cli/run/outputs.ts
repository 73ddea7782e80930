import { join, resolve, sep } from "node:path";
import type { Prompt } from "../../../libs/catalog/index.ts";
import { checkOutputPaths, type Input, outputPathIn } from "../../../libs/catalog/runs/index.ts";
import type { Cli } from "../cli.ts";
import { invalidArguments } from "../invalid-arguments.ts";
import type { Request } from "./options.ts";

const STDIN_DESCRIPTOR = 0;

/** One path for each input, or none when the results go to stdout. */
export function chooseOutputPaths(
  { files, options }: Request,
  prompt: Prompt,
  inputs: (Input | undefined)[],
  cli: Cli,
): string[] {
  const { outputFile, outputDir, vars = [], sections } = options;
  const absolute = (path: string) => resolve(cli.terminal.cwd, path);
  if (outputFile !== undefined && inputs.length > 1) {
    throw invalidArguments("--output-file takes the result of one input.", "Use --output-dir for several.");
  }
  // Resolving drops the slash, and would make a file of that name.
  if (outputFile?.endsWith("/") || outputFile?.endsWith(sep)) {
    throw invalidArguments(`${outputFile} names a folder.`, "Name a file in it, or use --output-dir.");
  }
  const paths =
    outputDir === undefined
      ? [outputFile ?? "-"].filter((path) => path !== "-").map(absolute)
      : inputs.map((input) => outputPathIn(absolute(outputDir), input?.path, prompt));

  const read = [
    ...files,
    ...vars,
    ...(sections ? [sections] : []),
    join(prompt.origin.location, prompt.path),
  ];
  // `< file` is an input too.
  checkOutputPaths(paths, [...read.map(absolute), STDIN_DESCRIPTOR]);
  return paths;
}
