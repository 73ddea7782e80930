import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { cacheFile } from "../../libs/base/files/index.ts";
import type { CatalogOptions, PromptDescription } from "../../libs/catalog/index.ts";
import { promptLayers } from "../../libs/catalog/preferences/index.ts";
import { userFolders } from "../../libs/config/environment/index.ts";
import { isRemote, openSource } from "../../libs/sources/index.ts";

/** Raise it whenever a prompt's file comes to be read or described differently. */
const FORMAT = 2;

interface Listing {
  prompts: PromptDescription[];
  problems: string[];
  warnings: string[];
}

/**
 * Describes a catalog's prompts. While no file of its folders has changed, the last answer is given again,
 * without reading one of them or even loading the catalog's code.
 */
export async function quickListing(options: CatalogOptions): Promise<Listing> {
  const { cwd, env, preferences, location } = options;
  const layers = promptLayers(preferences, location);
  const folders = layers.map((layer) => resolve(cwd, layer.location));
  const areFolders = layers.every(
    (layer) =>
      !isRemote(layer.location) && (layer.name !== "catalog" || existsSync(resolve(cwd, layer.location))),
  );
  if (!areFolders) return describeCatalog(options);

  // Taken before the files are read, so that an edit in between is seen next time.
  const state = await folderState(options);
  const file = cacheFile<{ state: string; listing: Listing }>(
    join(userFolders(env).cache, "listings"),
    folders.join("\n"),
    FORMAT,
  );
  const remembered = file.read();
  if (remembered?.state === state) return remembered.listing;

  const listing = await describeCatalog(options);
  if (listing.warnings.length === 0) await file.write({ state, listing });
  return listing;
}

/** Differs whenever a file in one of the catalog's folders does. No file is read for it. */
export async function folderState({ cwd, preferences, location }: CatalogOptions): Promise<string> {
  const folders = promptLayers(preferences, location).filter((layer) => !isRemote(layer.location));
  return (await Promise.all(folders.map((layer) => stateOf(resolve(cwd, layer.location))))).join("\n");
}

async function stateOf(folder: string): Promise<string> {
  let state = "";
  const select = (entries: { path: string; id: string }[]) => {
    state = entries.map(({ path, id }) => `${path}\0${id}`).join("\0");
    return [];
  };
  if (existsSync(folder)) await openSource(folder, { select }).read();
  return state;
}

async function describeCatalog(options: CatalogOptions): Promise<Listing> {
  const { Catalog, describeProblem, describePrompt } = await import("../../libs/catalog/index.ts");
  const { prompts, problems, warnings } = await new Catalog(options).load();
  return { prompts: prompts.map(describePrompt), problems: problems.map(describeProblem), warnings };
}
