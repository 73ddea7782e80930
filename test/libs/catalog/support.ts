import { onTestFinished } from "vitest";
import { Catalog } from "../../../libs/catalog/index.ts";
import { loadPreferences } from "../../../libs/catalog/preferences/index.ts";
import { tempFolder } from "../../support/binary.ts";
import { isolatedEnv } from "../../support/environment.ts";

type Files = Record<string, string | Uint8Array>;

export async function catalogIn(
  home: string,
  { cwd = home, location = undefined as string | undefined, env = {} } = {},
) {
  const surroundings = { cwd, env: { ...isolatedEnv(home), ...env } };
  const catalog = new Catalog({
    ...surroundings,
    location,
    preferences: await loadPreferences(surroundings),
  });
  onTestFinished(() => catalog.close());
  return catalog;
}

/** A loaded catalog of just these files. */
export async function catalogOf(files: Files) {
  const folder = tempFolder(files);
  const catalog = await catalogIn(tempFolder(), { location: folder });
  const listing = await catalog.load();
  return { catalog, folder, ...listing, keys: listing.prompts.map(({ key }) => key) };
}

export function promptFile(frontMatter: string, body: string): string {
  return `---\n${frontMatter}\n---\n${body}\n`;
}
