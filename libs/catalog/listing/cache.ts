import { join } from "node:path";
import { type CacheFile, cacheFile } from "../../base/files/index.ts";
import { type Environment, userFolders } from "../../config/environment/index.ts";
import type { Problem } from "../../prompts/index.ts";
import type { Entry } from "../../sources/index.ts";
import type { Keyed } from "../keys.ts";
import type { ParsedFile } from "../parse.ts";
import type { Prompt } from "../prompt.ts";

/** Raise it whenever a prompt's file comes to be parsed differently, or `LayerListing` changes. */
const FORMAT = 5;

export interface ListedFile extends ParsedFile {
  path: string;
  /** The `Entry.id` of what was parsed. Missing if the file was not read. */
  id?: string;
}

/** What a layer's prompt files hold, without their text. */
export interface LayerListing {
  /** The `stateOf` the layer's files at the time. Missing if reading them gave warnings. */
  state: string | undefined;
  files: ListedFile[];
  /** The key of each file, with the name and category that it has there. */
  names: (Keyed & Pick<Prompt, "name" | "category">)[];
  problems: Problem[];
}

/** Keeps a layer's listing between runs: parsing a thousand files takes ten times as long as reading them. */
export function listingCache(env: Environment, location: string): CacheFile<LayerListing> {
  return cacheFile(join(userFolders(env).cache, "catalog"), location, FORMAT);
}

/** Differs whenever one of the files does. */
export function stateOf(entries: Entry[]): string {
  return entries.map(({ path, id }) => `${path}\0${id}`).join("\0");
}
