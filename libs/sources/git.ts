import { execFile } from "node:child_process";
import { codeOf, Failure } from "../base/failure.ts";
import type { Contents, Entry, SourceOptions, Version } from "./contract.ts";
import { selectWithinLimit } from "./folder.ts";

const MAX_OUTPUT_BYTES = 256 * 2 ** 20;
const TIMEOUT_MS = 60_000;
const TREE_LINE = /^(?<mode>\d+) blob (?<id>\w+) +(?<size>\d+)\t(?<path>.+)$/s;

/** A folder as it was at a branch, tag or commit. The working tree is left alone. */
export async function readAtRef(
  folder: string,
  ref: string,
  select: SourceOptions["select"],
): Promise<Contents> {
  const commit = await resolveCommit(folder, ref);
  const listing = await git(folder, ["ls-tree", "-r", "-z", "--long", commit]);
  const entries = String(listing)
    .split("\0")
    .flatMap((line): Entry[] => {
      const { mode, id, size, path } = TREE_LINE.exec(line)?.groups ?? {};
      return id && path ? [{ path, size: Number(size), symlink: mode === "120000", id }] : [];
    });

  const selected = selectWithinLimit(folder, entries, select);
  const batch = await git(folder, ["cat-file", "--batch"], selected.map(({ id }) => `${id}\n`).join(""));
  // Each object is a header line, its bytes, and a line break.
  let offset = 0;
  const files = selected.map((entry) => {
    const start = batch.indexOf("\n", offset) + 1;
    offset = start + entry.size + 1;
    return { ...entry, bytes: batch.subarray(start, start + entry.size) };
  });
  return { files, origin: { kind: "folder", path: folder, commit }, warnings: [] };
}

export async function readHistory(
  folder: string,
  ref: string,
  path: string,
  limit: number,
): Promise<Version[]> {
  // Renames aren't followed, as GitHub doesn't either: the file could not be read by this path in those commits.
  const options = ["-z", "--no-show-signature", "--format=%H%n%aI%n%an%n%s", `--max-count=${limit}`];
  const log = await git(folder, ["log", ...options, await resolveCommit(folder, ref), "--", path]);
  return String(log)
    .split("\0")
    .filter(Boolean)
    .map((record) => {
      const [commit = "", date = "", author = "", subject = ""] = record.split("\n");
      return { commit, date: new Date(date), author, subject };
    });
}

async function resolveCommit(folder: string, ref: string): Promise<string> {
  // On standard input, a ref can't be taken for an option.
  const answer = await git(folder, ["cat-file", "--batch-check"], `${ref.replaceAll("\n", " ")}^{commit}\n`);
  const commit = /^([\da-f]{40,64}) commit /.exec(String(answer))?.[1];
  if (commit) return commit;
  throw new Failure({
    kind: "input",
    code: "REF_NOT_FOUND",
    message: `The Git repository at ${folder} has no branch, tag or commit "${ref}".`,
    suggestion: 'See "git log" for the commits that it has.',
  });
}

function git(folder: string, args: string[], input = ""): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const child = execFile(
      "git",
      ["-C", folder, "--literal-pathspecs", ...args],
      { encoding: "buffer", maxBuffer: MAX_OUTPUT_BYTES, timeout: TIMEOUT_MS },
      (error, stdout, stderr) =>
        error ? reject(gitFailure(folder, error, String(stderr))) : resolve(stdout),
    );
    // When Git exits early, its exit status says why.
    child.stdin?.on("error", () => {}).end(input);
  });
}

function gitFailure(folder: string, cause: Error, stderr: string): Failure {
  if (codeOf(cause) === "ENOENT") {
    return new Failure({
      kind: "input",
      code: "GIT_NOT_INSTALLED",
      message: "Earlier versions of a folder are read with Git, which is not installed.",
      suggestion: "Install Git, or use the repository's GitHub address.",
    });
  }
  const said = (stderr || cause.message).replace(/^fatal: /, "").split("\n", 1)[0];
  return new Failure({
    kind: "input",
    code: "GIT_FAILED",
    message: `Git can't read the history of ${folder}: ${said}.`,
    suggestion: "Earlier versions exist only for prompts that are committed to a Git repository.",
    cause,
  });
}
