import type { Command } from "commander";
import type { Catalog, CatalogOptions } from "../../libs/catalog/index.ts";
import {
  loadPreferences,
  type Preferences,
  type Surroundings,
} from "../../libs/catalog/preferences/index.ts";
import type { Cli } from "./cli.ts";

export function addPromptsOption(command: Command): Command {
  return command.option("--prompts <dir|url>", "use only this folder or GitHub URL, in place of the layers");
}

export function surroundingsOf(command: Command, cli: Cli): Surroundings {
  const { config, workspaceRoot } = command.optsWithGlobals<{ config?: string; workspaceRoot?: string }>();
  return { cwd: cli.terminal.cwd, env: cli.env, configFile: config, workspaceRoot };
}

/** What a command's `--prompts` and the configuration say of the catalog. */
export async function catalogOptionsOf(command: Command, cli: Cli): Promise<CatalogOptions> {
  const surroundings = surroundingsOf(command, cli);
  const location = command.opts<{ prompts?: string }>().prompts;
  return { ...surroundings, location, preferences: await loadPreferences(surroundings) };
}

/** The catalog is not yet loaded. */
export async function openCatalog(
  command: Command,
  cli: Cli,
  overrides: Pick<CatalogOptions, "location" | "ref"> = {},
): Promise<{ catalog: Catalog; preferences: Preferences }> {
  const options = await catalogOptionsOf(command, cli);
  // `list` shares this file, and mostly does without the catalog's code.
  const { Catalog } = await import("../../libs/catalog/index.ts");
  return { catalog: new Catalog({ ...options, ...overrides }), preferences: options.preferences };
}

/** Gathers the values of an option that may be repeated. */
export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
