import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { writeAtomically } from "../files/index.ts";
import { packageVersion } from "../installation/index.ts";
import type { Entry } from "../sources/index.ts";
import { type ParsedFile, parsePromptFile, refuseUnread } from "./parse.ts";

const FORMAT = 1;

type Known = Map<string, { id: string; parsed: ParsedFile }>;

interface StoredIndex {
  format: number;
  /** Another release may read the same file differently. */
  release: string;
  entries: Parameters<Known["set"]>[];
}

/**
 * Remembers what was parsed from a layer's files, since parsing a thousand takes many times as long as reading
 * them. It is only a shortcut: an index that can't be read or written costs time, and nothing else.
 */
export class ParseIndex {
  readonly #file: string | undefined;
  #known: Known | undefined;

  /** Without a place on disk, it is kept in memory. */
  constructor(place?: { cacheDir: string; location: string }) {
    const name = place && createHash("sha256").update(place.location).digest("hex").slice(0, 32);
    this.#file = place && join(place.cacheDir, "catalog", `${name}.json`);
  }

  async parse(entries: Entry[], contents: Map<string, Uint8Array>): Promise<Map<string, ParsedFile>> {
    const known = this.#known ?? this.#read();
    const current: Known = new Map();
    const parsedFiles = new Map<string, ParsedFile>();
    for (const entry of entries) {
      const { path, id } = entry;
      const bytes = contents.get(path);
      const held = known.get(path);
      if (bytes) current.set(path, held?.id === id ? held : { id, parsed: parsePromptFile(path, bytes) });
      parsedFiles.set(path, current.get(path)?.parsed ?? refuseUnread(entry));
    }
    this.#known = current;
    if ([...current].some(([path, held]) => held !== known.get(path))) await this.#write(current);
    return parsedFiles;
  }

  #read(): Known {
    if (!this.#file) return new Map();
    try {
      const stored = JSON.parse(readFileSync(this.#file, "utf8")) as StoredIndex;
      return new Map(stored.format === FORMAT && stored.release === packageVersion() ? stored.entries : []);
    } catch {
      return new Map();
    }
  }

  async #write(known: Known): Promise<void> {
    if (!this.#file) return;
    const stored: StoredIndex = { format: FORMAT, release: packageVersion(), entries: [...known] };
    await writeAtomically(this.#file, JSON.stringify(stored), { mode: 0o600 }).catch(() => {});
  }
}
