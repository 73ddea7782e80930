import { join } from "node:path";
import { type CacheFile, cacheFile } from "../base/files/index.ts";
import type { Entry } from "../sources/index.ts";
import { type ParsedFile, parsePromptFile, refuseUnread } from "./parse.ts";

/** Raise it whenever a prompt's file comes to be read or described differently. */
const FORMAT = 2;

interface Held {
  id: string;
  parsed: ParsedFile;
}

/** Remembers what was parsed from a layer's files: parsing a thousand takes ten times as long as reading them. */
export class ParseIndex {
  readonly #file: CacheFile<[string, Held][]> | undefined;
  #known: Map<string, Held> | undefined;

  /** Without a place on disk, it is kept in memory. */
  constructor(place?: { cacheDir: string; location: string }) {
    this.#file = place && cacheFile(join(place.cacheDir, "catalog"), place.location, FORMAT);
  }

  async parse(entries: Entry[], contents: Map<string, Uint8Array>): Promise<Map<string, ParsedFile>> {
    const known = this.#known ?? new Map(this.#file?.read());
    const current = new Map<string, Held>();
    const parsedFiles = new Map<string, ParsedFile>();
    for (const entry of entries) {
      const { path, id } = entry;
      const bytes = contents.get(path);
      const held = known.get(path);
      if (bytes) current.set(path, held?.id === id ? held : { id, parsed: parsePromptFile(path, bytes) });
      parsedFiles.set(path, current.get(path)?.parsed ?? refuseUnread(entry));
    }
    this.#known = current;
    if ([...current].some(([path, held]) => held !== known.get(path))) await this.#file?.write([...current]);
    return parsedFiles;
  }
}
