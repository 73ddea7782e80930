import { readdirSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { type FileEntry, ObjectStore, type StoredCommit } from "./objects.ts";

/** By path. `null` deletes a file. */
export type Files = Record<string, string | Uint8Array | null | { symlink: string } | { submodule: string }>;

export class Repository {
  readonly id: number;
  readonly objects: ObjectStore;
  readonly refs = new Map<string, string>();
  fullName: string;
  defaultBranch = "main";
  private = false;
  /** Taken down, so that every request is a 451. */
  blocked = false;

  constructor(id: number, fullName: string, objects = new ObjectStore()) {
    this.id = id;
    this.fullName = fullName;
    this.objects = objects;
  }

  get owner(): string {
    return this.fullName.split("/")[0]!;
  }

  get name(): string {
    return this.fullName.split("/")[1]!;
  }

  /** The address that an admin would paste. */
  get url(): string {
    return `https://github.com/${this.fullName}`;
  }

  /** Commits changes. A branch that doesn't exist yet starts from the default one. */
  commit(changes: Files, { branch = this.defaultBranch, message = "Update prompts" } = {}): string {
    const parent = this.resolve(`heads/${branch}`) ?? this.resolve("HEAD");
    const files = new Map(parent?.files);
    for (const [path, content] of Object.entries(changes)) {
      if (content === null) files.delete(path);
      else files.set(path, this.#store(content));
    }
    const sha = this.objects.addCommit(files, message, parent?.sha);
    this.setBranch(branch, sha);
    return sha;
  }

  head(branch = this.defaultBranch): string {
    const sha = this.refs.get(`heads/${branch}`);
    if (!sha) throw new Error(`${this.fullName} has no branch ${branch}`);
    return sha;
  }

  /** Hides a branch's latest commit, as a replica of the API that lags does. Returns what makes it catch up. */
  lag(branch = this.defaultBranch): () => void {
    const latest = this.head(branch);
    this.setBranch(branch, this.resolve(latest)!.parent!);
    return () => this.setBranch(branch, latest);
  }

  /** Creates a branch, or force-pushes it. */
  setBranch(name: string, sha: string): void {
    this.refs.set(`heads/${name}`, sha);
  }

  deleteBranch(name: string): void {
    this.refs.delete(`heads/${name}`);
  }

  tag(name: string, sha = this.head()): void {
    this.refs.set(`tags/${name}`, sha);
  }

  /** Finds a commit as Git does: a tag wins over a branch of the same name, and both over a short SHA. */
  resolve(revision: string): StoredCommit | undefined {
    const name = revision === "HEAD" ? `heads/${this.defaultBranch}` : revision.replace(/^refs\//, "");
    const { commits } = this.objects;
    const sha = this.refs.get(name) ?? this.refs.get(`tags/${name}`) ?? this.refs.get(`heads/${name}`);
    if (sha || !/^[\da-f]{7,40}$/i.test(name)) return commits.get(sha ?? "");
    return commits.get(name) ?? [...commits.values()].find(({ sha }) => sha.startsWith(name.toLowerCase()));
  }

  #store(content: NonNullable<Files[string]>): FileEntry {
    if (typeof content === "string" || content instanceof Uint8Array) {
      return { mode: "100644", sha: this.objects.addBlob(Buffer.from(content)) };
    }
    if ("submodule" in content) return { mode: "160000", sha: content.submodule };
    return { mode: "120000", sha: this.objects.addBlob(Buffer.from(content.symlink)) };
  }
}

/** The files of a folder on disk, to commit. */
export function readFolder(folder: string): Record<string, Buffer> {
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(
    paths.map((path) => [relative(folder, path).replaceAll(sep, "/"), readFileSync(path)]),
  );
}
