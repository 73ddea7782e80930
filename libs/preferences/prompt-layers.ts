import { join } from "node:path";
import { packagePath } from "../installation/index.ts";
import type { Preferences } from "./load.ts";

export interface PromptLayer {
  /** A `catalog` was asked for, and so must exist. The others need not. */
  name: "catalog" | "workspace" | "user" | "built-in";
  /** A folder, or a GitHub URL. */
  location: string;
}

/** Where prompts are looked for, in order. A `location` replaces all the usual places. */
export function promptLayers({ places, values }: Preferences, location?: string): PromptLayer[] {
  if (location !== undefined) return [{ name: "catalog", location }];
  return [
    ...(values.prompt_catalog_dir ? [{ name: "catalog", location: values.prompt_catalog_dir } as const] : []),
    { name: "workspace", location: join(places.workspace, "prompts") },
    { name: "user", location: join(places.user, "prompts") },
    { name: "built-in", location: packagePath("assets", "prompts") },
  ];
}
