import { z } from "zod";
import {
  type Address,
  branchOf,
  branchRevision,
  fullName,
  isValidRefName,
  type RepositoryName,
} from "./address.ts";
import type { Api } from "./api.ts";
import { failedWith, GitHubFailure } from "./failures.ts";
import { type Repository, target } from "./repository.ts";

export interface Head {
  commit: string;
  /** Whether it differs from the commit that the caller knew. */
  changed: boolean;
  /** GitHub redirected the request: the repository has a new name. */
  moved: boolean;
}

export interface Location {
  /** What to pass to `head` to follow this location. */
  revision: string;
  /** Unset when the address names a tag or a commit. */
  branch?: string;
  /** Empty for the root. */
  folder: string;
  commit: string;
}

export interface Commit {
  commit: string;
  date: Date;
  author: string;
  subject: string;
}

/** Each guess at where a branch's name ends costs a request. */
const MAX_REF_SEGMENTS = 4;
const MAX_PAGE_SIZE = 100;

export const shaSchema = z.string().regex(/^[\da-f]{40}$/);

const historySchema = z.array(
  z.object({
    sha: shaSchema,
    commit: z.object({ message: z.string(), author: z.object({ name: z.string(), date: z.coerce.date() }) }),
  }),
);

/** A revision's latest commit, by GitHub's cheapest request. The ETag is the SHA, so any credential can use it. */
export async function getHead(
  api: Api,
  repo: RepositoryName,
  revision: string,
  known?: string,
): Promise<Head> {
  const repository = fullName(repo);
  const ref = describe(revision);
  if (!isValidRefName(revision)) throw new GitHubFailure("ref-gone", { repository });

  const headers = known ? { "if-none-match": `"${known}"` } : {};
  const answer = await api({ operation: "head", repository, ref }, (rest, request) =>
    rest.repos.getCommit({ ...target(repo), ref: revision, mediaType: { format: "sha" }, headers, request }),
  );
  const commit = known && answer.notModified ? known : await answer.text(z.string().trim().pipe(shaSchema));
  return { commit, changed: commit !== known, moved: answer.moved };
}

/** Settles which branch and folder an address means, and where that branch is now. */
export async function locate(api: Api, repo: Repository, { branch, treePath }: Address): Promise<Location> {
  const at = async (ref: Pick<Location, "revision" | "branch">, folder: string) => {
    const { commit } = await getHead(api, repo, ref.revision);
    return { ...ref, folder, commit };
  };
  const onBranch = (name: string) => ({ revision: branchRevision(name), branch: name });
  if (treePath === undefined) return at(onBranch(branch ?? repo.defaultBranch), "");

  const folderAfter = (name: string) => treePath.slice(name.length + 1);
  const named = [branch, repo.defaultBranch].find((name) => name && `${treePath}/`.startsWith(`${name}/`));
  if (named) return at(onBranch(branch ?? named), folderAfter(named));

  const [first = ""] = treePath.split("/");
  if (shaSchema.safeParse(first).success)
    return at(branch ? onBranch(branch) : { revision: first }, folderAfter(first));

  // Git never has both `a` and `a/b` as branches, so the first that exists is the one.
  const segments = treePath.split("/").slice(0, MAX_REF_SEGMENTS);
  const names = segments.map((_, index) => segments.slice(0, index + 1).join("/"));
  const guesses = [
    ...names.map((name) => ({ name, ref: onBranch(name) })),
    ...names.map((name) => ({ name, ref: { revision: name } })),
  ];
  for (const { name, ref } of guesses) {
    const found = await at(ref, folderAfter(name)).catch((error: unknown) => {
      if (!failedWith(error, "ref-gone")) throw error;
    });
    // A branch that is given by name wins over the one in the address.
    if (found) return branch ? at(onBranch(branch), found.folder) : found;
  }
  throw new GitHubFailure("ref-gone", { repository: fullName(repo), detail: describe(first) });
}

/** The latest commits that touched `path`, newest first. */
export async function getHistory(
  api: Api,
  repo: RepositoryName,
  revision: string,
  path: string,
  limit: number,
): Promise<Commit[]> {
  const query = { sha: revision, path, per_page: Math.min(limit, MAX_PAGE_SIZE) };
  const answer = await api({ operation: "history", repository: fullName(repo) }, (rest, request) =>
    rest.repos.listCommits({ ...target(repo), ...query, request }),
  );
  return (await answer.json(historySchema)).map(({ sha, commit: { message, author } }) => ({
    commit: sha,
    date: author.date,
    author: author.name,
    subject: message.split("\n", 1)[0] ?? "",
  }));
}

function describe(revision: string): string {
  const branch = branchOf(revision);
  return branch ? `branch "${branch}"` : `branch, tag or commit "${revision}"`;
}
