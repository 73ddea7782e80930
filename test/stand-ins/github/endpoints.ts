import { AUTHOR, type StoredCommit } from "./objects.ts";
import { json, notFound, refusal, type Reply } from "./reply.ts";
import type { Repository } from "./repository.ts";
import type { RepositoryEndpoint } from "./routes.ts";

export interface Question {
  repository: Repository;
  argument: string;
  query: URLSearchParams;
  accept: string;
  maxTreeEntries: number;
  archiveLink(commit: StoredCommit): string;
}

export function describeRepository(repository: Repository) {
  return {
    id: repository.id,
    name: repository.name,
    full_name: repository.fullName,
    owner: { login: repository.owner },
    private: repository.private,
    html_url: repository.url,
    default_branch: repository.defaultBranch,
  };
}

const describeCommit = ({ sha, message, date }: StoredCommit) => ({
  sha,
  commit: { message, author: { ...AUTHOR, date: date.toISOString() } },
});

const isEmpty = (repository: Repository) => repository.refs.size === 0;
const empty = () => refusal(409, "Git Repository is empty.");

/** What each endpoint says of a repository that the caller may read. */
export const ENDPOINTS: Record<Exclude<RepositoryEndpoint, "installation">, (question: Question) => Reply> = {
  repository: ({ repository }) => json(describeRepository(repository)),

  head({ repository, argument, accept }) {
    if (isEmpty(repository)) return empty();
    const commit = repository.resolve(argument);
    if (!commit) return refusal(422, `No commit found for SHA: ${argument}`);
    if (!/vnd\.github(\.v3)?\.sha/.test(accept)) return json(describeCommit(commit));
    const headers = { "content-type": "application/vnd.github.sha; charset=utf-8", etag: `"${commit.sha}"` };
    return { status: 200, headers, body: commit.sha };
  },

  history({ repository, query }) {
    if (isEmpty(repository)) return empty();
    let commit = repository.resolve(query.get("sha") ?? "HEAD");
    if (!commit) return notFound();
    const path = query.get("path");
    const touching: StoredCommit[] = [];
    while (commit) {
      const parent = repository.objects.commits.get(commit.parent ?? "");
      if (!path || commit.files.get(path)?.sha !== parent?.files.get(path)?.sha) touching.push(commit);
      commit = parent;
    }
    return json(touching.slice(0, Math.min(Number(query.get("per_page") ?? 30), 100)).map(describeCommit));
  },

  tree({ repository, argument, query, maxTreeEntries }) {
    if (isEmpty(repository)) return empty();
    const sha = repository.objects.trees.has(argument) ? argument : repository.resolve(argument)?.tree;
    if (!sha) return notFound();
    const items = [...repository.objects.list(sha, query.has("recursive"))];
    return json({ sha, tree: items.slice(0, maxTreeEntries), truncated: items.length > maxTreeEntries });
  },

  blob({ repository, argument }) {
    const blob = repository.objects.blobs.get(argument);
    return blob ? json(describeBlob(argument, blob)) : notFound();
  },

  contents({ repository, argument, query, accept }) {
    const entry = repository.resolve(query.get("ref") ?? "HEAD")?.files.get(argument);
    const blob = entry && repository.objects.blobs.get(entry.sha);
    if (!blob) return notFound();
    if (!accept.includes(".raw"))
      return json({ type: "file", path: argument, ...describeBlob(entry.sha, blob) });
    return { status: 200, headers: { "content-type": "application/vnd.github.raw" }, body: blob };
  },

  tarball(question) {
    const commit = question.repository.resolve(question.argument);
    return commit ? { status: 302, headers: { location: question.archiveLink(commit) } } : notFound();
  },
};

function describeBlob(sha: string, blob: Buffer) {
  const content = blob.toString("base64").replaceAll(/.{60}/g, "$&\n");
  return { sha, size: blob.length, encoding: "base64", content };
}
