import { decodeText } from "../../base/text/index.ts";
import type { Problem } from "../problem.ts";
import { SCHEMAS, type SchemaVersion } from "../schemas.ts";
import { findControlFile, intendedControlFile, type RepositoryFile } from "./repository-file.ts";
import { isPromptFile } from "./select.ts";

/** Control files that an editor, or habit, gave an extension. */
export function findMisnamedFiles(files: readonly RepositoryFile[]): Problem[] {
  return files.flatMap(({ path }): Problem[] => {
    const name = intendedControlFile(path);
    if (!name || findControlFile(files, name)) return [];
    const message = `The file isn't read as ${name}, which has no extension.`;
    return [
      { severity: "warning", file: path, line: 1, message, suggestion: `Did you mean to name it ${name}?` },
    ];
  });
}

/** YAML prompts in a repository whose schema doesn't read them. */
export function findPromptsOfLaterSchema(
  files: readonly RepositoryFile[],
  version: SchemaVersion,
): Problem[] {
  return files.flatMap(({ path, bytes }): Problem[] => {
    if (isPromptFile(path, SCHEMAS[version])) return [];
    const [later] = Object.entries(SCHEMAS).find(([, schema]) => isPromptFile(path, schema)) ?? [];
    // Any other YAML is another tool's.
    if (!later || !/^prompt:/m.test(decodeText(bytes).text)) return [];
    const message = `The file is ignored, because ${version} has no prompts of this kind.`;
    const suggestion = `Write ${later} in the schema-version file.`;
    return [{ severity: "warning", file: path, line: 1, message, suggestion }];
  });
}
