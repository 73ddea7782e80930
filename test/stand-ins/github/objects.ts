import { createHash } from "node:crypto";

export interface FileEntry {
  mode: "100644" | "120000" | "160000";
  sha: string;
}

interface TreeItem {
  name: string;
  mode: string;
  sha: string;
}

export interface StoredCommit {
  sha: string;
  tree: string;
  parent?: string;
  message: string;
  date: Date;
  files: Map<string, FileEntry>;
}

export const AUTHOR = { name: "Stand-in", email: "stand-in@example.invalid" };
const FOLDER_MODE = "40000";

/** Git objects, byte for byte as Git writes them, and held in memory so that no request waits for a process. */
export class ObjectStore {
  /** Each object with its header, as it is hashed. */
  readonly raw = new Map<string, Buffer>();
  readonly blobs = new Map<string, Buffer>();
  readonly trees = new Map<string, TreeItem[]>();
  readonly commits = new Map<string, StoredCommit>();

  addBlob(content: Buffer): string {
    const sha = this.#add("blob", content);
    const raw = this.raw.get(sha)!;
    this.blobs.set(sha, raw.subarray(raw.length - content.length));
    return sha;
  }

  addCommit(files: Map<string, FileEntry>, message: string, parent?: string): string {
    const tree = this.#addTree([...files]);
    // A minute apart, so that the same files committed twice are two commits.
    const date = new Date(Date.UTC(2026, 0, 1, 0, this.commits.size));
    const signature = `${AUTHOR.name} <${AUTHOR.email}> ${date.getTime() / 1000} +0000`;
    const parents = parent ? `parent ${parent}\n` : "";
    const text = `tree ${tree}\n${parents}author ${signature}\ncommitter ${signature}\n\n${message}\n`;
    const sha = this.#add("commit", Buffer.from(text));
    this.commits.set(sha, { sha, tree, parent, message, date, files });
    return sha;
  }

  /** A tree's items as the API lists them, each folder before its contents. */
  *list(tree: string, recursive: boolean, prefix = ""): Generator<object> {
    for (const { name, mode, sha } of this.trees.get(tree)!) {
      const type = mode === FOLDER_MODE ? "tree" : mode === "160000" ? "commit" : "blob";
      yield {
        path: prefix + name,
        mode: mode.padStart(6, "0"),
        type,
        sha,
        size: this.blobs.get(sha)?.length,
      };
      if (recursive && type === "tree") yield* this.list(sha, true, `${prefix}${name}/`);
    }
  }

  #addTree(files: [string, FileEntry][]): string {
    const items: TreeItem[] = [];
    const folders = new Map<string, [string, FileEntry][]>();
    for (const [path, entry] of files) {
      const [name, ...rest] = path.split("/") as [string, ...string[]];
      if (rest.length === 0) items.push({ name, ...entry });
      else if (folders.has(name)) folders.get(name)!.push([rest.join("/"), entry]);
      else folders.set(name, [[rest.join("/"), entry]]);
    }
    for (const [name, inside] of folders) items.push({ name, mode: FOLDER_MODE, sha: this.#addTree(inside) });

    const sortKey = ({ name, mode }: TreeItem) => Buffer.from(mode === FOLDER_MODE ? `${name}/` : name);
    items.sort((a, b) => Buffer.compare(sortKey(a), sortKey(b)));
    const parts = items.flatMap(({ name, mode, sha }) => [
      Buffer.from(`${mode} ${name}\0`),
      Buffer.from(sha, "hex"),
    ]);
    const sha = this.#add("tree", Buffer.concat(parts));
    this.trees.set(sha, items);
    return sha;
  }

  #add(type: string, content: Buffer): string {
    const raw = Buffer.concat([Buffer.from(`${type} ${content.length}\0`), content]);
    const sha = createHash("sha1").update(raw).digest("hex");
    if (!this.raw.has(sha)) this.raw.set(sha, raw);
    return sha;
  }
}
