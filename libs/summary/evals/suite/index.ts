// Reads and checks a repository's evals. It is apart from the runner, so that `validate` loads no model code.
import { Failure } from "../../../base/failure.ts";
import {
  type FileEntry,
  isError,
  isEvalFile,
  type Problem,
  type RepositoryFile,
} from "../../../prompts/index.ts";
import type { Transcript } from "../../../transcript/index.ts";
import { readTests } from "./read-tests.ts";
import { EVAL_LIMITS, type EvalTest } from "./types.ts";

export { EVAL_SHARE } from "./types.ts";

const MB = 2 ** 20;
const SHORTER = "Export a shorter part of the conversation.";

/** Reads the files that `select` picks from a listing. Every call must see the same commit. */
export type ReadFiles = (select: (entries: FileEntry[]) => string[]) => Promise<RepositoryFile[]>;

export interface Suite {
  /** Fit to run only if no problem is an error. */
  tests: EvalTest[];
  transcripts: Map<string, Transcript>;
  problems: Problem[];
}

/** The eval files and the transcripts that they name, as far as those are within the limits. Nothing else is read. */
export async function findEvals(read: ReadFiles) {
  const problems: Problem[] = [];
  const files = await read((entries) => selectEvalFiles(entries, problems));
  const tests = files.flatMap((file) => readTests(file, problems));
  const [excess] = tests.splice(EVAL_LIMITS.tests);
  if (excess)
    problems.push(errorAt(excess, `There are more than ${EVAL_LIMITS.tests} tests.`, "Remove some."));
  const transcripts = tests.some(({ transcript }) => transcript)
    ? await read((entries) => selectTranscripts(entries, tests, problems))
    : [];
  return { tests, problems, files, transcripts };
}

export async function loadSuite(read: ReadFiles): Promise<Suite> {
  const { tests, problems, transcripts: files } = await findEvals(read);
  const transcripts = new Map<string, Transcript>();
  let unpacked = 0;
  for (const { path, bytes } of files) {
    const { readExport } = await import("../../../transcript/index.ts");
    const before = unpacked;
    // A small zip may hold a huge export.
    const onProgress = (size: number) => {
      const message = overLimit(size, (unpacked = before + size));
      if (message)
        throw new Failure({ kind: "input", code: "EXPORT_TOO_LARGE", message, suggestion: SHORTER });
    };
    try {
      transcripts.set(path, (await readExport(bytes, { fileName: path, onProgress })).transcript);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      problems.push(errorAt({ file: path, line: 1 }, error.message, error.suggestion));
    }
  }
  // A source passes over a file that it can't open.
  const unread = tests.find(({ transcript }) => transcript && !transcripts.has(transcript));
  if (unread && !problems.some(isError))
    problems.push(errorAt(unread, `${unread.transcript} can't be read.`, "Check its permissions."));
  return { tests, transcripts, problems };
}

function selectEvalFiles(entries: FileEntry[], problems: Problem[]): string[] {
  const { files, fileKilobytes } = EVAL_LIMITS;
  const refuse = (file: string, message: string, suggestion: string) => {
    problems.push(errorAt({ file, line: 1 }, message, suggestion));
    return [];
  };
  const found = entries.filter(({ path }) => isEvalFile(path)).sort((a, b) => (a.path < b.path ? -1 : 1));
  if (found[files])
    return refuse(found[files].path, `There are more than ${files} eval files.`, "Merge some.");
  return found.flatMap(({ path, size, symlink }) => {
    if (symlink) return refuse(path, "The file is a symbolic link.", "Replace it with a copy of the file.");
    if (size > fileKilobytes * 1024)
      return refuse(path, `The file is over ${fileKilobytes} KB.`, "Split it.");
    return path;
  });
}

function selectTranscripts(entries: FileEntry[], tests: EvalTest[], problems: Problem[]): string[] {
  const paths = new Set<string>();
  let total = 0;
  for (const test of tests) {
    const { transcript } = test;
    if (!transcript || paths.has(transcript)) continue;
    const entry = entries.find(({ path }) => path === transcript);
    const excess = entry && overLimit(entry.size, total + entry.size);
    if (!entry || entry.symlink) {
      const message = `The transcript ${transcript} ${entry ? "is a symbolic link" : "doesn't exist"}.`;
      problems.push(errorAt(test, message, "Name a regular file under evals/."));
    } else if (excess) problems.push(errorAt({ file: transcript, line: 1 }, excess, SHORTER));
    else {
      paths.add(transcript);
      total += entry.size;
    }
  }
  return [...paths];
}

function overLimit(size: number, total: number): string | undefined {
  const { transcriptMegabytes: each, totalTranscriptMegabytes: all } = EVAL_LIMITS;
  if (size > each * MB) return `The transcript is over ${each} MB.`;
  return total > all * MB ? `The transcripts are over ${all} MB in all.` : undefined;
}

function errorAt(
  { file, line }: Pick<Problem, "file" | "line">,
  message: string,
  suggestion: string,
): Problem {
  return { severity: "error", file, line, message, suggestion };
}
