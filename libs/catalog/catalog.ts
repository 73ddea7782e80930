import { amend, Failure } from "../base/failure.ts";
import type { Environment } from "../config/environment/index.ts";
import type { Problem } from "../prompts/index.ts";
import type { Version } from "../sources/index.ts";
import type { Contract } from "./contract.ts";
import { matchKey, promptNotFound } from "./keys.ts";
import { Layer, type LayerContents, type LayerEntry, usablePrompt } from "./layer.ts";
import { type Preferences, promptLayers } from "./preferences/index.ts";
import { byKey, type Prompt } from "./prompt.ts";
import { type Messages, renderPrompt } from "./render.ts";
import { Sandbox } from "./sandbox/index.ts";
import type { RenderRequest } from "./values.ts";
import { findVersion, versioned } from "./versions.ts";

export interface CatalogOptions {
  cwd: string;
  env: Environment;
  preferences: Preferences;
  /** A folder or GitHub URL that replaces the layers. */
  location?: string | undefined;
  /** Reads `location` as it was at this branch, tag or commit. */
  ref?: string | undefined;
}

export interface Listing {
  /** Sorted by key. Of two with the same key, the higher layer's. */
  prompts: Prompt[];
  /** About single files, which never keep the others from loading. */
  problems: Problem[];
  /** About a layer, such as that GitHub can't be reached and a cached copy is used. */
  warnings: string[];
  /** Whether any file differs from the previous load. True for the first. */
  changed: boolean;
}

type Located = LayerEntry & { layer: Layer };

export class Catalog {
  readonly #layers: Layer[];
  readonly #preferences: Preferences;
  /** The file or variable that set `prompt_catalog_dir`, for errors to name. Null if the command line shows it. */
  readonly #settingFrom: string | null;
  readonly #sandbox = new Sandbox();
  #loaded: { entries: Map<string, Located>; signature: string } | undefined;

  constructor(options: CatalogOptions) {
    const { cwd, env, location, ref, preferences } = options;
    this.#preferences = preferences;
    const { source: setBy, from } = preferences.origins.prompt_catalog_dir;
    this.#settingFrom = location === undefined && setBy !== "file" ? from : null;
    this.#layers = promptLayers(preferences, location).map((layer) => new Layer({ ...layer, cwd, env, ref }));
  }

  /**
   * Reads the layers, again if need be. When it throws, what was loaded before still serves.
   * With `foldersOnly`, GitHub isn't asked again, so that a local edit never waits for it.
   */
  async load({ foldersOnly = false } = {}): Promise<Listing> {
    const entries = new Map<string, Located>();
    const layers: LayerContents[] = [];
    for (const layer of this.#layers) {
      const contents = (foldersOnly && layer.remoteContents) || (await this.#load(layer));
      layers.push(contents);
      for (const [key, entry] of contents.entries)
        if (!entries.has(key)) entries.set(key, { ...entry, layer });
    }
    const signature = layers.map((layer) => layer.signature).join("\n");
    const changed = signature !== this.#loaded?.signature;
    this.#loaded = { entries, signature };
    return {
      prompts: [...entries.values()].flatMap(({ prompt }) => prompt ?? []).sort(byKey),
      problems: layers.flatMap((layer) => layer.problems),
      warnings: layers.flatMap((layer) => layer.warnings),
      changed,
    };
  }

  /** Finds `KEY`, or the end of a key if it is unique, among what was loaded; or `KEY@REF` in Git. */
  async find(reference: string): Promise<Prompt> {
    const [, key, ref] = /^([^@]+)@(.+)$/.exec(reference) ?? [];
    const current = this.#locate(reference);
    if (current) return usablePrompt(current);
    if (key === undefined || ref === undefined) throw this.#notFound(reference);
    return findVersion(this.#layersWith(key), key, ref);
  }

  async history(key: string, limit: number): Promise<{ path: string; versions: Version[] }> {
    const found = this.#locate(key);
    if (!found) throw this.#notFound(key);
    return {
      path: found.path,
      versions: await versioned(found.layer, key).source.history(found.path, limit),
    };
  }

  render(prompt: Prompt, request: RenderRequest): Promise<Messages> {
    return renderPrompt(prompt, request, this.#sandbox);
  }

  async contractOf(prompt: Prompt): Promise<Contract | undefined> {
    return (await import("./contract.ts")).openContract(prompt, this.#preferences.places, this.#sandbox);
  }

  /** Every problem of every file, with those that only show when a prompt is run. */
  async check(): Promise<Listing> {
    const { checkPrompt } = await import("./check.ts");
    const listing = await this.load();
    for (const prompt of listing.prompts) {
      listing.problems.push(...(await checkPrompt(prompt, this.#preferences.places, this.#sandbox)));
    }
    listing.problems.sort((a, b) => a.file.localeCompare(b.file, "en") || a.line - b.line);
    return listing;
  }

  close(): void {
    this.#sandbox.close();
  }

  async #load(layer: Layer): Promise<LayerContents> {
    try {
      return await layer.load();
    } catch (error) {
      const from = layer.options.name === "catalog" && this.#settingFrom;
      if (!(from && error instanceof Failure && error.kind === "input")) throw error;
      const suggestion = `${error.suggestion} It is the setting prompt_catalog_dir, from ${from}.`;
      throw amend(error, { suggestion });
    }
  }

  #locate(typed: string): Located | undefined {
    return matchKey(typed, [...(this.#loaded?.entries.values() ?? [])]);
  }

  /** A prompt that has been deleted may have been in any layer. */
  #layersWith(key: string): Layer[] {
    const layer = this.#locate(key)?.layer;
    return layer
      ? [versioned(layer, key)]
      : this.#layers.filter(({ options }) => options.name !== "built-in");
  }

  #notFound(typed: string): Failure {
    return promptNotFound(typed, [...(this.#loaded?.entries.keys() ?? [])]);
  }
}
