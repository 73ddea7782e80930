import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { basename, dirname, join, sep } from "node:path";
import { amend, Failure } from "../../../../libs/base/failure.ts";
import type { Call, CallOptions } from "./connection.ts";
import { type RunReport, runResponse } from "./responses.ts";
import { withScratch } from "./scratch.ts";

export interface RunRequest {
  key: string;
  /** The result is named after `path`. When `text` is given, it is read in place of the file. */
  input: { path: string; text?: string };
  variables: Record<string, unknown>;
}

interface OutputFile {
  name: string;
  content: string;
}

/** The answer, then any sidecar, whose name starts with the answer's. */
export type OutputFiles = [OutputFile, ...OutputFile[]];

export type RunOutcome =
  | { ok: true; files: OutputFiles; report: RunReport }
  /** An answer that breaks its contract was paid for all the same. */
  | { ok: false; files: OutputFiles; failure: Failure };

/** The CLI writes into a scratch folder, so that the caller can ask before replacing anything. */
export function run(call: Call, request: RunRequest, options?: CallOptions): Promise<RunOutcome> {
  return withScratch(async (scratch) => {
    const { key, input, variables } = request;
    const copy = join(scratch, "input", basename(input.path));
    const output = join(scratch, "output");
    // In a file, values stay out of the log and the process list.
    const variablesFile = join(scratch, "variables.json");
    await Promise.all([
      mkdir(dirname(copy)),
      mkdir(output),
      writeFile(variablesFile, JSON.stringify(variables)),
    ]);
    if (input.text !== undefined) await writeFile(copy, input.text);
    const withoutScratch = (text: string) =>
      text.replaceAll(dirname(copy) + sep, "").replaceAll(output + sep, "");

    const args = [
      "run",
      `--prompt=${key}`,
      `--input-file=${input.text === undefined ? input.path : copy}`,
      `--vars=${variablesFile}`,
      `--output-dir=${output}`,
      "--progress",
    ];
    try {
      const { result, warnings } = await call(args, runResponse, options);
      const files = await readOutput(output);
      if (!files) throw new Error("guildbrief reported success, but wrote no file");
      return { ok: true, files, report: { result, warnings: warnings.map(withoutScratch) } };
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      const failure = amend(error, { message: withoutScratch(error.message) });
      const files = await readOutput(output);
      if (!files) throw failure;
      return { ok: false, files, failure };
    }
  });
}

async function readOutput(folder: string): Promise<OutputFiles | undefined> {
  const read = async (name: string) => ({ name, content: await readFile(join(folder, name), "utf8") });
  const [answer, ...sidecars] = await Promise.all((await readdir(folder)).sort().map(read));
  return answer && [answer, ...sidecars];
}
