import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { deflateSync, gzipSync } from "node:zlib";
import { Header, Pax } from "tar";
import type { ObjectStore, StoredCommit } from "./objects.ts";

const run = promisify(execFile);
const BLOCK = 512;

/** Makes each commit's tarball once, by the real `git archive` on a real repository wherever Git is installed. */
export class Archives {
  readonly #made = new Map<string, Promise<Buffer>>();
  readonly #written = new Set<string>();
  readonly #git: string;
  #gitDir: string | undefined;

  constructor(git = "git") {
    this.#git = git;
  }

  of(objects: ObjectStore, commit: StoredCommit): Promise<Buffer> {
    if (!this.#made.has(commit.sha)) this.#made.set(commit.sha, this.#make(objects, commit));
    return this.#made.get(commit.sha)!;
  }

  close(): void {
    if (this.#gitDir) rmSync(this.#gitDir, { recursive: true, force: true });
  }

  async #make(objects: ObjectStore, commit: StoredCommit): Promise<Buffer> {
    const prefix = `owner-repository-${commit.sha.slice(0, 7)}/`;
    const args = [
      "--git-dir",
      this.#write(objects),
      "archive",
      "--format=tar",
      `--prefix=${prefix}`,
      commit.sha,
    ];
    // Without HOME, the developer's own Git settings can't change the archive.
    const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: "1" };
    const tar = await run(this.#git, args, { env, encoding: "buffer", maxBuffer: Infinity }).then(
      ({ stdout }) => stdout,
      (error) => {
        // macOS has a `git` that only offers to install Git, and exits 1. Git's own errors exit 128.
        if (error.code !== "ENOENT" && error.code !== 1) throw error;
        return plainTar(objects, commit, prefix);
      },
    );
    return gzipSync(tar, { level: 1 });
  }

  #write(objects: ObjectStore): string {
    if (!this.#gitDir) {
      this.#gitDir = mkdtempSync(join(tmpdir(), "guildbrief-github-"));
      mkdirSync(join(this.#gitDir, "refs"));
      writeFileSync(join(this.#gitDir, "HEAD"), "ref: refs/heads/main\n");
      writeFileSync(join(this.#gitDir, "config"), "[core]\nbare = true\n");
    }
    for (const [sha, raw] of objects.raw) {
      if (this.#written.has(sha)) continue;
      const folder = join(this.#gitDir, "objects", sha.slice(0, 2));
      mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, sha.slice(2)), deflateSync(raw, { level: 1 }));
      this.#written.add(sha);
    }
    return this.#gitDir;
  }
}

/** For a machine without Git, as the demo's may be. It knows nothing of `.gitattributes`. */
function plainTar(objects: ObjectStore, commit: StoredCommit, prefix: string): Buffer {
  const blocks: Buffer[] = [new Pax({ comment: commit.sha }, true).encode()];
  for (const [path, { mode, sha }] of commit.files) {
    const blob = objects.blobs.get(sha);
    if (!blob) continue;
    const linkpath = mode === "120000" ? blob.toString() : undefined;
    const content = linkpath ? Buffer.alloc(0) : blob;
    const fields = { path: prefix + path, linkpath, size: content.length };
    const header = new Header({ ...fields, type: linkpath ? "SymbolicLink" : "File", mode: 0o664 });
    if (header.encode()) blocks.push(new Pax(fields).encode());
    blocks.push(header.block!, content, Buffer.alloc((BLOCK - (content.length % BLOCK)) % BLOCK));
  }
  return Buffer.concat([...blocks, Buffer.alloc(2 * BLOCK)]);
}
