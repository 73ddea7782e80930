import { userFolders } from "../../libs/config/environment/index.ts";
import { type FileEntry, refusalFailure, type Snapshot } from "../../libs/prompts/index.ts";
import { openSource, type Origin, type ReadResult } from "../../libs/sources/index.ts";
import { repositoryCompiler, selectPrompts } from "../../libs/sources/repository/index.ts";
import type { Cli } from "./cli.ts";

const accessOf = (cli: Cli) => ({
  cacheDir: userFolders(cli.env).cache,
  github: async () => (await import("../../libs/config/index.ts")).githubSection.read(cli.env),
});

/** Reads the files that `select` picks, from a folder or a GitHub address. */
export function readSource(
  location: string,
  cli: Cli,
  options: { ref?: string; select: (entries: FileEntry[]) => string[] },
) {
  return openSource(location, { ...options, ...accessOf(cli), cwd: cli.terminal.cwd }).read();
}

/** Compiles what was read, with the repository that it extends. */
export const compileRepository = (read: ReadResult, cli: Cli) => repositoryCompiler(accessOf(cli))(read);

/** The snapshot of a folder or a GitHub address. A repository that the bot would refuse is a `Failure`. */
export async function loadSnapshot(
  location: string,
  cli: Cli,
  ref?: string,
): Promise<{ snapshot: Snapshot; origin: Origin; parent?: Origin; warnings: string[] }> {
  const read = await readSource(location, cli, { ref, select: selectPrompts });
  const { compiled, parent, warnings } = await compileRepository(read, cli);
  if (!compiled.ok) throw refusalFailure(compiled);
  return { snapshot: compiled.snapshot, origin: read.origin, parent, warnings };
}
