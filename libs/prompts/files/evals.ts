import { decodeText } from "../../base/text/index.ts";
import { Report } from "../problem.ts";
import { readPathFile } from "../routes/path-file.ts";
import { SCHEMAS } from "../schemas.ts";
import { findControlFile, PATH_FILE, type RepositoryFile } from "./repository-file.ts";

export const isUnderEvals = ({ path }: { path: string }) => path.startsWith("evals/");

/** A file of tests. */
export const isEvalFile = (path: string) => /^evals\/[^/]+\.ya?ml$/.test(path);

/**
 * One repository's files without those under evals/, unless a route starts there. Even then its tests, and the
 * transcripts that they name, are left out: a snapshot is kept and shown, and they hold chat.
 */
export function withoutEvals<File extends RepositoryFile>(files: readonly File[]): File[] {
  if (!files.some(isUnderEvals) || !routesToEvals(files)) return files.filter((file) => !isUnderEvals(file));
  const textOf = ({ bytes }: File) => decodeText(bytes).text;
  const suites = files.filter((file) => isEvalFile(file.path) && /^\W{0,2}tests\W?:/m.test(textOf(file)));
  const named = suites
    .flatMap((suite) => textOf(suite).match(/transcript["']?:\s*(?:"[^"]*"|[^\n,}]*)/g) ?? [])
    .join("\n");
  return files.filter((file) => !isUnderEvals(file) || !(suites.includes(file) || named.includes(file.path)));
}

function routesToEvals(files: readonly RepositoryFile[]): boolean {
  const file = findControlFile(files, PATH_FILE);
  // The newest schema reads every form of PATH.
  const routes = file ? readPathFile(decodeText(file.bytes).text, SCHEMAS.v2, new Report(file.path)) : [];
  return routes.some(({ pattern }) => pattern.segments[0]?.pieces.join("*") === "evals");
}
