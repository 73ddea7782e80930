import { accessSync, constants, existsSync, fstatSync, statSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { Failure } from "../../base/failure.ts";
import { unwritableFile } from "../../base/files/index.ts";
import type { Prompt } from "../index.ts";
import { sidecarOf } from "./sidecar.ts";

/** `talk.md` becomes `talk.translate.md`. */
export function outputPathIn(folder: string, inputPath: string | undefined, prompt: Prompt): string {
  const name = basename(inputPath ?? "input.md");
  const extension = prompt.contract ? ".json" : extname(name) || ".md";
  return join(folder, `${basename(name, extname(name))}.${prompt.key.replaceAll("/", "-")}${extension}`);
}

export function rawAnswerPathOf(outputPath: string): string {
  return `${outputPath}.raw.txt`;
}

/** Refuses, before anything is paid for, outputs that can't be written or would replace a file that is read. */
export function checkOutputPaths(outputs: string[], read: (string | number)[]): void {
  const repeated = outputs.find((path, index) => outputs.indexOf(path) !== index);
  if (repeated)
    throw refusal(
      "OUTPUTS_COLLIDE",
      `Two inputs would both be written to ${repeated}.`,
      "Run them one at a time.",
    );

  // By identity, since a link, or another case of the same name, is the same file.
  const identities = new Set(read.map(identityOf).filter((identity) => identity !== undefined));
  for (const output of outputs) {
    for (const path of [output, sidecarOf(output), rawAnswerPathOf(output)]) {
      if (!identities.has(identityOf(path) ?? "")) continue;
      throw refusal(
        "OUTPUT_IS_INPUT",
        `${path} is read by this run, so it won't be overwritten.`,
        "Choose another output file.",
      );
    }
    checkWritable(output);
  }
}

/** Of a path or an open file. */
function identityOf(file: string | number): string | undefined {
  try {
    const { dev, ino } =
      typeof file === "number" ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

function checkWritable(path: string): void {
  let folder = dirname(path);
  while (!existsSync(folder) && dirname(folder) !== folder) folder = dirname(folder);
  try {
    if (!statSync(folder).isDirectory()) throw new Error(`${folder} isn't a folder`);
    if (existsSync(path) && !statSync(path).isFile()) throw new Error("it isn't an ordinary file");
    accessSync(folder, constants.W_OK);
  } catch (cause) {
    throw unwritable(path, cause);
  }
}

export function unwritable(path: string, cause: unknown): Failure {
  return unwritableFile(path, cause, "Choose another output file.");
}

function refusal(code: string, message: string, suggestion: string): Failure {
  return new Failure({ kind: "input", code, message, suggestion });
}
