import { foldPath } from "../fold.ts";
import { ALLOWED_GUILDS_FILE, findControlFile, PATH_FILE, SCHEMA_FILE } from "./source-file.ts";

const CONVENTIONAL_FILE = /^(?:system\/|user\/|channels\/|categories\/)/;

/** Whether a listing has any mark of a server's prompt repository, as against a catalog of named prompts. */
export function isPromptRepository(entries: readonly { path: string }[]): boolean {
  return (
    [PATH_FILE, SCHEMA_FILE, ALLOWED_GUILDS_FILE].some((name) => findControlFile(entries, name)) ||
    entries.some(({ path }) => CONVENTIONAL_FILE.test(foldPath(path)))
  );
}
