import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { Parser } from "tar/parse";
import { codeOf } from "../base/failure.ts";
import { fullName, type RepositoryName } from "./address.ts";
import type { Api } from "./api.ts";
import { GitHubFailure } from "./failures.ts";
import { target } from "./repository.ts";
import type { Tree, TreeEntry } from "./tree.ts";

/** Packed or unpacked. It is streamed, so this bounds time and not memory. */
const MAX_ARCHIVE_BYTES = 2 ** 30;

/** Streams the commit's archive, and hands over each of `entries` that it holds. Nothing else is kept. */
export async function readArchive(
  api: Api,
  repo: RepositoryName,
  tree: Tree,
  entries: TreeEntry[],
  onFile: (entry: TreeEntry, bytes: Buffer) => Promise<void>,
): Promise<void> {
  const repository = fullName(repo);
  const prefix = tree.folder && `${tree.folder}/`;
  const awaited = new Map(entries.map((entry) => [prefix + entry.path, entry]));
  const ready: [TreeEntry, Buffer][] = [];

  const parser = new Parser({
    onReadEntry(file) {
      // The top folder's name varies, and means nothing.
      const path = file.path.slice(file.path.indexOf("/") + 1);
      const entry = awaited.get(path);
      const isLink = file.type === "SymbolicLink";
      // A file whose size differs was rewritten by export-subst.
      if (!entry || (!isLink && file.size !== entry.size)) {
        file.resume();
        return;
      }

      awaited.delete(path);
      const parts: Buffer[] = isLink ? [Buffer.from(file.linkpath ?? "")] : [];
      file.on("end", () => ready.push([entry, Buffer.concat(parts)]));
      file.on("data", (part) => parts.push(part));
    },
  });

  const answer = await api({ operation: "archive", repository }, (rest, request) =>
    rest.repos.downloadTarballArchive({ ...target(repo), ref: tree.commit, request }),
  );
  let unpackedBytes = 0;
  for await (const chunk of gunzip(answer.chunks(MAX_ARCHIVE_BYTES), repository)) {
    unpackedBytes += chunk.length;
    if (unpackedBytes > MAX_ARCHIVE_BYTES) {
      throw new GitHubFailure("too-large", { repository, detail: "its archive is over 1 GB" });
    }
    parser.write(chunk);
    for (const [entry, bytes] of ready.splice(0)) await onFile(entry, bytes);
  }
}

async function* gunzip(packed: AsyncIterable<Uint8Array>, repository: string): AsyncGenerator<Buffer> {
  try {
    // An error in either stream ends the loop over the last, so the callback has nothing left to do.
    yield* pipeline(packed, createGunzip({ chunkSize: 256 * 1024 }), () => {});
  } catch (cause) {
    if (!codeOf(cause)?.startsWith("Z_")) throw cause;
    throw new GitHubFailure("outage", { repository, detail: "its archive was cut off", cause });
  }
}
