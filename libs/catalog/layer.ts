import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { Failure } from "../base/failure.ts";
import type { CacheFile } from "../base/files/index.ts";
import { decodeText } from "../base/text/index.ts";
import { type Environment, userFolders } from "../config/environment/index.ts";
import type { Problem } from "../prompts/index.ts";
import { type Entry, isRemote, openSource, type Source } from "../sources/index.ts";
import { assignKeys, type Keyed } from "./keys.ts";
import { isVisible, lastPartOf, promptPaths } from "./layout.ts";
import { type LayerListing, type ListedFile, listingCache, stateOf } from "./listing/cache.ts";
import { MAX_FILE_BYTES, type ParsedFile, parsePromptFile, refuseUnread } from "./parse.ts";
import type { PromptLayer } from "./preferences/index.ts";
import type { Prompt } from "./prompt.ts";

export interface LayerOptions extends PromptLayer {
  cwd: string;
  env: Environment;
  ref?: string | undefined;
}

export interface LayerEntry extends Keyed {
  prompt: Prompt | undefined;
  problems: Problem[];
}

export interface LayerContents {
  /** By key. A file that can't be used keeps its key, so that no other layer's prompt runs in its place. */
  entries: Map<string, LayerEntry>;
  problems: Problem[];
  warnings: string[];
  /** Differs whenever a file does. */
  signature: string;
}

/** One folder or repository of prompts. */
export class Layer {
  readonly options: LayerOptions;
  readonly source: Source;
  /** What the last load found, if it was on GitHub. */
  remoteContents: LayerContents | undefined;
  readonly #location: string;
  /** Missing for a Git version, whose listing is kept in memory only. */
  readonly #cache: CacheFile<LayerListing> | undefined;
  #listing: LayerListing | undefined;
  /** What the source last offered: the state of all its files, and its prompts, read or not. */
  #found = { state: "", prompts: [] as Entry[] };

  constructor(options: LayerOptions) {
    const { location, cwd, env, ref } = options;
    const cacheDir = userFolders(env).cache;
    this.options = options;
    this.#location = isRemote(location) ? location : resolve(cwd, location);
    this.#cache = ref === undefined ? listingCache(env, this.#location) : undefined;
    this.source = openSource(location, {
      select: (entries) => this.#select(entries),
      github: async () => (await import("../config/index.ts")).githubSection.read(env),
      cwd,
      cacheDir,
      ref,
    });
  }

  async load(): Promise<LayerContents> {
    const { name: layer, ref } = this.options;
    const location = this.#location;
    if (layer !== "catalog" && !existsSync(location)) {
      return { entries: new Map(), problems: [], warnings: [], signature: "" };
    }
    const { files, origin, warnings } = await this.source.read();
    const contents = new Map(files.map(({ path, bytes }) => [path, bytes]));
    const listing = await this.#list(contents, warnings.length === 0);
    const parsedFiles = new Map(listing.files.map((file) => [file.path, file]));

    const shared = {
      layer,
      origin: {
        location,
        ref,
        commit: origin.commit,
        ...(origin.kind === "github" && { repository: origin.repository }),
      },
      readBeside: (path: string) => contents.get(path),
    };
    const entries: LayerContents["entries"] = new Map();
    for (const { alias, ...names } of listing.names) {
      const parsed = parsedFiles.get(names.path) ?? { problems: [] };
      const prompt = toPrompt({ ...shared, ...names }, parsed);
      entries.set(names.key, { key: names.key, path: names.path, alias, prompt, problems: parsed.problems });
    }
    const { problems } = listing;
    const loaded = { entries, problems, warnings, signature: files.map(({ path, id }) => path + id).join() };
    if (origin.kind === "github") this.remoteContents = loaded;
    return loaded;
  }

  /** Parses the files that changed since the last listing, and caches the new one. */
  async #list(contents: Map<string, Uint8Array>, isComplete: boolean): Promise<LayerListing> {
    const previous = this.#listing ?? this.#cache?.read();
    const known = new Map(previous?.files.map((file) => [file.path, file]));
    const files = new Map<string, ListedFile>();
    let hasParsed = false;
    for (const entry of this.#found.prompts) {
      const { path, id } = entry;
      const bytes = contents.get(path);
      const file = known.get(path);
      if (!bytes) files.set(path, { path, ...refuseUnread(entry) });
      else if (file?.id === id) files.set(path, file);
      else {
        files.set(path, { path, id, ...parsePromptFile(path, bytes) });
        hasParsed = true;
      }
    }
    const state = isComplete ? this.#found.state : undefined;
    const listing = { state, files: [...files.values()], ...nameFiles(files, basename(this.#location)) };
    this.#listing = listing;
    if (hasParsed || state !== previous?.state) await this.#cache?.write(listing);
    return listing;
  }

  #select(entries: Entry[]): string[] {
    const paths = new Set(promptPaths(entries.map(({ path }) => path)));
    const prompts = entries.filter(({ path }) => paths.has(path)).sort((a, b) => (a.path < b.path ? -1 : 1));
    this.#found = { state: stateOf(entries), prompts };
    // Any JSON file may be a prompt's schema, which must be at hand offline too.
    const documents = entries.filter(({ path }) => path.endsWith(".json") && isVisible(path));
    return [...prompts, ...documents]
      .filter(({ size, symlink }) => size <= MAX_FILE_BYTES && !symlink)
      .map(({ path }) => path);
  }
}

export function usablePrompt({ path, prompt, problems }: LayerEntry): Prompt {
  if (prompt) return prompt;
  const {
    line = 1,
    message = "",
    suggestion = "",
  } = problems.find(({ severity }) => severity === "error") ?? problems.at(-1) ?? {};
  throw new Failure({
    kind: "input",
    code: "INVALID_PROMPT",
    message: `${path}:${line}: ${message}`,
    suggestion,
    details: { file: path, line },
  });
}

function nameFiles(files: Map<string, ListedFile>, folder: string): Pick<LayerListing, "names" | "problems"> {
  const listed = [...files.values()].filter(({ prompt, problems }) => prompt || problems.length > 0);
  const { keyed, problems } = assignKeys(
    listed.map(({ path, prompt }) => ({ path, key: prompt?.metadata.key, id: prompt?.metadata.id })),
    folder,
  );
  const names = keyed.map((entry) => {
    const file = files.get(entry.path);
    problems.push(...(file?.problems ?? []));
    const { name = lastPartOf(entry.key), category = "general" } = file?.prompt?.metadata ?? {};
    return { ...entry, name, category };
  });
  return { names, problems };
}

type Placement = Pick<Prompt, "key" | "path" | "name" | "category" | "layer" | "origin" | "readBeside">;

function toPrompt(placement: Placement, { prompt, problems }: ParsedFile): Prompt | undefined {
  if (!prompt) return undefined;
  const { metadata, bodyStart, bodyLine, converted } = prompt;
  const { path, readBeside } = placement;
  let decoded: string | undefined;
  const text = () => (decoded ??= decodeText(readBeside(path) ?? new Uint8Array()).text);
  return {
    ...metadata,
    ...placement,
    bodyLine,
    problems,
    text,
    body: () => converted ?? text().slice(bodyStart),
  };
}
