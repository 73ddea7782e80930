import { quote, type Report } from "./problem.ts";
import type { PromptReaders } from "./prompt/draft.ts";
import { readTextPrompt } from "./prompt/text-prompt.ts";
import { readYamlPrompt } from "./prompt/yaml-prompt.ts";
import { readNamedRoutes } from "./routes/named-routes.ts";
import type { YamlRoutesReader } from "./routes/route.ts";
import { readRules } from "./routes/rules.ts";

/** What one value of the `schema-version` file allows. */
export interface Schema {
  promptReaders: PromptReaders;
  /** By the shape of `routes:` in a YAML PATH. */
  routesReaders: { map: YamlRoutesReader; list?: YamlRoutesReader };
  /** The extension to try when a routed file is missing or invalid. */
  twins: Record<string, string>;
  /** The extensions of conventional files, in the order they are tried. */
  conventional: string[];
}

const v1: Schema = {
  promptReaders: { ".md": readTextPrompt, ".txt": readTextPrompt },
  routesReaders: { map: readNamedRoutes },
  twins: {},
  conventional: [".md"],
};

const v2: Schema = {
  promptReaders: { ...v1.promptReaders, ".yaml": readYamlPrompt, ".yml": readYamlPrompt },
  routesReaders: { ...v1.routesReaders, list: readRules },
  twins: { ".yaml": ".md", ".yml": ".md" },
  conventional: [".md", ".yaml", ".yml"],
};

export const SCHEMAS = { v1, v2 };
export type SchemaVersion = keyof typeof SCHEMAS;
export const DEFAULT_VERSION: SchemaVersion = "v1";

export function readSchemaVersion(text: string, report: Report): SchemaVersion | undefined {
  const version = text.replaceAll(/\s/g, "").toLowerCase();
  if (Object.hasOwn(SCHEMAS, version)) return version as SchemaVersion;
  report.error({
    line: 1,
    message: `The schema version ${quote(text.trim())} is unknown.`,
    suggestion: `Write ${Object.keys(SCHEMAS).join(" or ")}, and nothing else, in this file.`,
  });
  return undefined;
}
