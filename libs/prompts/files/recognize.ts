import { foldPath } from "../fold.ts";
import { CONTROL_FILES, findControlFile, intendedControlFile } from "./repository-file.ts";

const CONVENTIONAL_FILE = /^(?:system\/|user\/|channels\/|categories\/)/;

/** Whether a listing has any mark of a server's prompt repository, as against a catalog of named prompts. */
export function isPromptRepository(entries: readonly { path: string }[]): boolean {
  return (
    CONTROL_FILES.some((name) => findControlFile(entries, name)) ||
    entries.some(({ path }) => intendedControlFile(path) || CONVENTIONAL_FILE.test(foldPath(path)))
  );
}
