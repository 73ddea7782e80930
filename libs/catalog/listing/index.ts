import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { type Entry, isRemote, openSource } from "../../sources/index.ts";
import type { CatalogOptions } from "../catalog.ts";
import { promptLayers } from "../preferences/index.ts";
import { byKey, describeProblem, describePrompt, type PromptDescription } from "../prompt.ts";
import { listingCache, stateOf } from "./cache.ts";

interface Descriptions {
  prompts: PromptDescription[];
  problems: string[];
  warnings: string[];
}

/** Describes a catalog's prompts. While no file has changed, it reads none, and doesn't load `Catalog`'s code. */
export async function listPrompts(options: CatalogOptions): Promise<Descriptions> {
  const cached = await listFromCache(options);
  if (cached) return cached;
  const { Catalog } = await import("../catalog.ts");
  const { prompts, problems, warnings } = await new Catalog(options).load();
  return { prompts: prompts.map(describePrompt), problems: problems.map(describeProblem), warnings };
}

/** Differs whenever a file in one of the catalog's folders does. No file is read for it. */
export async function folderState({ cwd, preferences, location }: CatalogOptions): Promise<string> {
  const folders = promptLayers(preferences, location)
    .filter((layer) => !isRemote(layer.location))
    .map((layer) => resolve(cwd, layer.location));
  const states = folders.map(async (folder) => (existsSync(folder) ? stateOfFolder(folder) : ""));
  return (await Promise.all(states)).join("\n");
}

/** Undefined unless every layer is a folder whose cached listing is up to date. */
async function listFromCache(options: CatalogOptions): Promise<Descriptions | undefined> {
  const layers = promptLayers(options.preferences, options.location);
  if (options.ref !== undefined || layers.some(({ location }) => isRemote(location))) return undefined;

  const prompts = new Map<string, PromptDescription | undefined>();
  const problems: string[] = [];
  for (const layer of layers) {
    const location = resolve(options.cwd, layer.location);
    if (!existsSync(location)) {
      if (layer.name === "catalog") return undefined;
      continue;
    }
    const listing = listingCache(options.env, location).read();
    const state = await stateOfFolder(location);
    if (listing?.state !== state) return undefined;

    const place = { layer: layer.name, origin: { location } };
    const files = new Map(listing.files.map((file) => [file.path, file]));
    for (const names of listing.names) {
      if (prompts.has(names.key)) continue;
      const metadata = files.get(names.path)?.prompt?.metadata;
      prompts.set(names.key, metadata && describePrompt(Object.assign(metadata, names, place)));
    }
    for (const problem of listing.problems) problems.push(describeProblem(problem));
  }
  return { prompts: [...prompts.values()].filter((prompt) => !!prompt).sort(byKey), problems, warnings: [] };
}

async function stateOfFolder(folder: string): Promise<string> {
  let state = "";
  const select = (entries: Entry[]) => {
    state = stateOf(entries);
    return [];
  };
  await openSource(folder, { select }).read();
  return state;
}
