import { Failure } from "../base/failure.ts";
import {
  ALLOWED_GUILDS_FILE,
  EXTENDS_FILE,
  findControlFile,
  readText,
  type RepositoryFile,
} from "./files/repository-file.ts";
import { contentLines } from "./lines.ts";
import { inParent, type Problem, type Refusal, Report } from "./problem.ts";
import { compileSnapshot } from "./snapshot.ts";

/** An `@` before the first folder is part of a clone address, and one after a `/` starts a folder's name. */
const WITH_REF = /^((?:[a-z+]+:\/\/|(?![a-z+]+:\/\/))[^/]*\/.*?[^/])@(.*)$/i;
const EXAMPLE = "Write one line, such as owner/repository or owner/repository@v1.";

export interface Parent<Address> {
  address: Address;
  /** A branch, tag or commit. */
  ref?: string;
}

export function refuseParent(message: string, suggestion: string, line = 1): Refusal {
  return {
    ok: false,
    reason: "bad-parent",
    problems: [{ severity: "error", file: EXTENDS_FILE, line, message, suggestion }],
  };
}

/** The parent that a repository names, if any. No problem repeats the line, since an address may hold a token. */
export function readExtends<Address>(
  files: readonly RepositoryFile[],
  parseAddress: (text: string) => Address,
): { ok: true; parent?: Parent<Address> } | Refusal {
  const file = findControlFile(files, EXTENDS_FILE);
  if (!file) return { ok: true };
  const report = new Report(file.path);
  const text = readText(file, report);
  if (text === undefined) return { ok: false, reason: "bad-parent", problems: report.problems };

  const [first, second] = contentLines(text);
  if (!first) return { ok: true };
  if (second) return refuseParent("A repository can have one parent only.", EXAMPLE, second.line);
  const content = first.content.slice(0, 2000).replace(/^[<"'`](.*)[>"'`]$/, "$1");
  const [, address = content, ref] = WITH_REF.exec(content) ?? [];
  if (ref !== undefined && !/^[^\p{Cc}\p{Cs}\s]{1,255}$/u.test(ref))
    return refuseParent("What follows @ isn't a branch, tag or commit.", EXAMPLE, first.line);
  try {
    return { ok: true, parent: { address: parseAddress(address), ref } };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return refuseParent(error.message, EXAMPLE, first.line);
  }
}

/** A child's files followed by its parent's, ready to compile. The parent must be usable by itself. */
export function inherit<File extends RepositoryFile>(
  own: File[],
  parent: File[],
): { ok: true; files: File[] } | Refusal {
  const grandparent = readExtends(parent, String);
  if (!grandparent.ok || grandparent.parent) {
    return refuseParent(
      "The parent itself extends a repository, and only one level is allowed.",
      "Extend that repository directly, or one that has no extends file.",
    );
  }
  const compiled = compileSnapshot(parent);
  if (!compiled.ok) return unusableParent(compiled.problems);

  const readers = findControlFile(parent, ALLOWED_GUILDS_FILE);
  const inherited = parent.filter((file) => file !== readers).map((file) => ({ ...file, inherited: true }));
  return { ok: true, files: [...own, ...inherited] };
}

export function unusableParent(problems: Problem[]): Refusal {
  const refusal = refuseParent("The parent can't be used.", "Add @ and a commit of it that works.");
  return { ...refusal, problems: [...refusal.problems, ...problems.map(inParent)] };
}
