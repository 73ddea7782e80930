import { resolve } from "node:path";
import { INPUT_VARIABLE } from "../../../libs/catalog/index.ts";
import {
  fileBytes,
  type Input,
  readInput,
  textInput,
  type ByteInput,
} from "../../../libs/catalog/runs/index.ts";
import type { Cli } from "../cli.ts";
import { invalidArguments } from "../invalid-arguments.ts";

export function bytesOf(name: string, cli: Cli): ByteInput {
  if (name !== "-") return fileBytes(name, resolve(cli.terminal.cwd, name));
  return { name: "stdin", open: () => cli.terminal.stdin() };
}

interface Wanted {
  files: string[];
  /** False for `--no-input`. */
  isWanted: boolean;
  /** The caller's own `input_text`, which beats a file. */
  given: unknown;
  maxCharacters: number;
}

/** One entry for each run to make; `undefined` is a run without input. */
export async function readInputs(wanted: Wanted, cli: Cli): Promise<(Input | undefined)[]> {
  const { files, isWanted, given, maxCharacters } = wanted;
  if (given !== undefined && given !== null) {
    return [
      textInput(
        INPUT_VARIABLE,
        typeof given === "string" ? given : JSON.stringify(given, null, 2),
        maxCharacters,
      ),
    ];
  }
  if (!isWanted) {
    if (files.length === 0) return [undefined];
    throw invalidArguments("--no-input can't be used with an input file.", "Leave one of them out.");
  }
  if (files.length === 0 && cli.terminal.stdin().isTTY) {
    throw invalidArguments(
      "There is no input.",
      "Give a file or pipe text in, or use --no-input for a prompt that needs none.",
    );
  }
  const inputs: Input[] = [];
  for (const name of files.length > 0 ? files : ["-"])
    inputs.push(await readInput(bytesOf(name, cli), maxCharacters));
  return inputs;
}
