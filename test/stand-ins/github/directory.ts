import type { ObjectStore } from "./objects.ts";
import { type Files, Repository } from "./repository.ts";

export interface RepositoryOptions {
  /** With none, the repository is empty. */
  files?: Files;
  private?: boolean;
  defaultBranch?: string;
}

/** Repositories by id and by name. A former name keeps pointing at its repository until another takes it. */
export class Directory {
  readonly #repositories = new Map<string, Repository>();
  #lastId = 1000;

  find(nameOrId: string): Repository | undefined {
    return this.#repositories.get(nameOrId.toLowerCase());
  }

  create(fullName: string, { files, ...settings }: RepositoryOptions = {}): Repository {
    const repository = this.#add(fullName);
    repository.private = settings.private ?? false;
    repository.defaultBranch = settings.defaultBranch ?? "main";
    if (files) repository.commit(files, { message: "Add prompts" });
    return repository;
  }

  /** Shares the original's objects and archives, so that thousands cost next to nothing. */
  fork(original: Repository, fullName: string): Repository {
    const fork = this.#add(fullName, original.objects);
    fork.defaultBranch = original.defaultBranch;
    for (const [name, sha] of original.refs) fork.refs.set(name, sha);
    return fork;
  }

  rename(repository: Repository, fullName: string): void {
    repository.fullName = fullName;
    this.#repositories.set(fullName.toLowerCase(), repository);
  }

  delete(repository: Repository): void {
    for (const [key, found] of this.#repositories) if (found === repository) this.#repositories.delete(key);
  }

  #add(fullName: string, objects?: ObjectStore): Repository {
    const repository = new Repository(++this.#lastId, fullName, objects);
    this.#repositories.set(String(repository.id), repository).set(fullName.toLowerCase(), repository);
    return repository;
  }
}
