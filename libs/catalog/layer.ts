import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { Failure } from "../base/failure.ts";
import { decodeText } from "../base/text/index.ts";
import { type Environment, userFolders } from "../config/environment/index.ts";
import type { Problem } from "../prompts/index.ts";
import { type Entry, isRemote, openSource, type Source } from "../sources/index.ts";
import { assignKeys } from "./keys.ts";
import { isVisible, keyOf, lastPartOf, promptPaths, topFolderOf } from "./layout.ts";
import { ParseIndex } from "./parse-index.ts";
import { MAX_FILE_BYTES, type ParsedFile } from "./parse.ts";
import type { PromptLayer } from "./preferences/index.ts";
import type { Prompt } from "./prompt.ts";

export interface LayerOptions extends PromptLayer {
  cwd: string;
  env: Environment;
  ref?: string | undefined;
}

export interface LayerEntry {
  path: string;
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
  readonly #index: ParseIndex;
  /** Every prompt file of the last listing, also those that were left unread. */
  #listed: Entry[] = [];

  constructor(options: LayerOptions) {
    const { location, cwd, env, ref } = options;
    const cacheDir = userFolders(env).cache;
    this.options = options;
    this.#location = isRemote(location) ? location : resolve(cwd, location);
    this.#index = new ParseIndex(ref === undefined ? { cacheDir, location: this.#location } : undefined);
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
    const parsedFiles = await this.#index.parse(this.#listed, contents);
    const { keys, problems } = assignKeys(
      [...parsedFiles].map(([path, { prompt }]) => ({
        path,
        key: prompt?.metadata.key ?? keyOf(path, basename(location)),
      })),
    );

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
    for (const [key, path] of keys) {
      const parsed = parsedFiles.get(path) ?? { problems: [] };
      entries.set(key, {
        path,
        prompt: toPrompt({ ...shared, key, path }, parsed),
        problems: parsed.problems,
      });
      problems.push(...parsed.problems);
    }
    const loaded = { entries, problems, warnings, signature: files.map(({ path, id }) => path + id).join() };
    if (origin.kind === "github") this.remoteContents = loaded;
    return loaded;
  }

  #select(entries: Entry[]): string[] {
    const prompts = new Set(promptPaths(entries.map(({ path }) => path)));
    this.#listed = entries.filter(({ path }) => prompts.has(path)).sort((a, b) => (a.path < b.path ? -1 : 1));
    // Any JSON file may be a prompt's schema, which must be at hand offline too.
    const documents = entries.filter(({ path }) => path.endsWith(".json") && isVisible(path));
    return [...this.#listed, ...documents]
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
  } = problems.find(({ severity }) => severity === "error") ?? {};
  throw new Failure({
    kind: "input",
    code: "INVALID_PROMPT",
    message: `${path}:${line}: ${message}`,
    suggestion,
    details: { file: path, line },
  });
}

type Placement = Pick<Prompt, "key" | "path" | "layer" | "origin" | "readBeside">;

function toPrompt(placement: Placement, { prompt, problems }: ParsedFile): Prompt | undefined {
  if (!prompt) return undefined;
  const { metadata, bodyStart, bodyLine } = prompt;
  const { key, path, readBeside } = placement;
  let decoded: string | undefined;
  const text = () => (decoded ??= decodeText(readBeside(path) ?? new Uint8Array()).text);
  return {
    ...metadata,
    ...placement,
    name: metadata.name ?? lastPartOf(key),
    category: metadata.category ?? (topFolderOf(path) || "general"),
    bodyLine,
    problems,
    text,
    body: () => text().slice(bodyStart),
  };
}
