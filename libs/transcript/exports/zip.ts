import { crc32 } from "node:zlib";
import yauzl, { type Entry, type ZipFile } from "yauzl";
import { Failure, messageOf } from "../../base/failure.ts";
import { checkFileCount } from "./limits.ts";

interface Zip {
  entries: { path: string; size: number; open: () => AsyncIterable<Uint8Array> }[];
  close(): void;
}

/**
 * Reads a zip's index. Entries are unpacked as streams and never written anywhere, so a path in one is only a name.
 * Their sizes can be trusted: yauzl stops an entry that unpacks to more than it states.
 */
export async function openZip(from: string | Buffer, name: string): Promise<Zip> {
  const options = { autoClose: false, decodeStrings: false };
  let opened: ZipFile | undefined;
  try {
    const zip = await (typeof from === "string"
      ? yauzl.openPromise(from, options)
      : yauzl.fromBufferPromise(from, options));
    opened = zip;
    checkFileCount(zip.entryCount, name);
    const entries: Zip["entries"] = [];
    for await (const entry of zip.eachEntry()) {
      // Many tools write UTF-8 without setting the flag that says so.
      const path = entry.fileNameRaw
        .toString()
        .replaceAll("\\", "/")
        .replaceAll(/\p{Cc}/gu, "");
      entries.push({ path, size: entry.uncompressedSize, open: () => unpack(zip, entry) });
    }
    return { entries, close: () => zip.close() };
  } catch (error) {
    opened?.close();
    throw error instanceof Failure ? error : damagedZip(`${name} is a damaged zip archive`, error);
  }
}

async function* unpack(zip: ZipFile, entry: Entry): AsyncGenerator<Uint8Array> {
  try {
    if (entry.isEncrypted()) throw new Error("it has a password");
    let checksum = 0;
    for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error("its checksum is wrong");
  } catch (error) {
    throw damagedZip("The file can't be unpacked", error);
  }
}

function damagedZip(problem: string, cause: unknown): Failure {
  return new Failure({
    kind: "input",
    code: "DAMAGED_EXPORT",
    message: `${problem} (${messageOf(cause).replace(/\.$/, "")}).`,
    suggestion: "Unpack it yourself and give the folder, or download it again.",
    cause,
  });
}
