import { userFolders } from "../../libs/config/environment/index.ts";
import {
  compileSnapshot,
  type FileEntry,
  type Refusal,
  refusalFailure,
  selectFiles,
  type Snapshot,
} from "../../libs/prompts/index.ts";
import { openSource, type Origin } from "../../libs/sources/index.ts";
import type { Cli } from "./cli.ts";

/** Reads the files that `select` picks, from a folder or a GitHub address. */
export function readSource(
  location: string,
  cli: Cli,
  options: { ref?: string; select: (entries: FileEntry[]) => string[] },
) {
  return openSource(location, {
    ...options,
    cwd: cli.terminal.cwd,
    cacheDir: userFolders(cli.env).cache,
    github: async () => (await import("../../libs/config/index.ts")).githubSection.read(cli.env),
  }).read();
}

/** The snapshot of a folder or a GitHub address. A repository that the bot would refuse is a `Failure`. */
export async function loadSnapshot(
  location: string,
  cli: Cli,
  ref?: string,
): Promise<{ snapshot: Snapshot; origin: Origin; warnings: string[] }> {
  const select = (entries: FileEntry[]) => accepted(selectFiles(entries)).paths;
  const { files, origin, warnings } = await readSource(location, cli, { ref, select });
  const { snapshot } = accepted(compileSnapshot(files));
  return { snapshot, origin, warnings };
}

function accepted<Result extends { ok: true }>(result: Result | Refusal): Result {
  if (!result.ok) throw refusalFailure(result);
  return result;
}
