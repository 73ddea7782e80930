import { randomUUID } from "node:crypto";
import type { Archives } from "./archives.ts";
import type { Directory } from "./directory.ts";
import type { StoredCommit } from "./objects.ts";
import { notFound, type Reply } from "./reply.ts";
import type { Repository } from "./repository.ts";

const LINK_LIFETIME_MS = 5 * 60_000;

/** The download host. It knows no tokens: a private archive is reached by a link that soon expires. */
export class Codeload {
  readonly #directory: Directory;
  readonly #archives: Archives;
  readonly #links = new Map<string, number>();

  constructor(directory: Directory, archives: Archives) {
    this.#directory = directory;
    this.#archives = archives;
  }

  pathTo(repository: Repository, commit: StoredCommit, now: number): string {
    const path = `/${repository.fullName}/legacy.tar.gz/${commit.sha}`;
    if (!repository.private) return path;
    const signed = `${path}?token=${randomUUID()}`;
    this.#links.set(signed, now + LINK_LIFETIME_MS);
    return signed;
  }

  repositoryAt(path: string): Repository | undefined {
    return this.#directory.find(path.split("/").slice(1, 3).join("/"));
  }

  async answer(path: string, now: number): Promise<Reply> {
    const repository = this.repositoryAt(path);
    const commit = repository?.resolve(/\/legacy\.tar\.gz\/(\w+)/.exec(path)?.[1] ?? "");
    if (!repository || !commit) return notFound();
    if (repository.private && now >= (this.#links.get(path) ?? 0)) return notFound();
    const body = await this.#archives.of(repository.objects, commit);
    return { status: 200, headers: { "content-type": "application/x-gzip" }, body };
  }
}
