import { explanationOf } from "../../libs/base/failure.ts";
import {
  type Problem,
  type PromptContext,
  type PromptValues,
  refusalFailure,
} from "../../libs/prompts/index.ts";
import { openSource } from "../../libs/sources/index.ts";
import { repositoryCompiler, selectPrompts } from "../../libs/sources/repository/index.ts";
import { checkLoadArguments, type OrNull, readContext, readValues } from "./arguments.ts";
import { resolve, type ResolvedPrompts } from "./resolve.ts";

export interface LoadOptions {
  /** A branch, tag or commit. By default, the address's own or the default branch; for a folder, what is on disk. */
  ref?: string;
  /** A GitHub token, for a private repository or a higher rate limit. */
  token?: string;
  /** GitHub's API, if it is not at https://api.github.com. */
  apiUrl?: string;
  /** A folder for a copy of the prompts, from which a start succeeds while GitHub is away. */
  cacheDir?: string;
  /** How often to look for changes: every 15 minutes by default, and never if 0. */
  refreshEveryMs?: number;
  /** Told why the prompts could not be brought up to date. By default, `process.emitWarning`. */
  onWarning?: (message: string) => void;
}

export interface PromptRepository {
  /** The commit in use. A folder that is read as it is on disk has none. */
  readonly commit: string | undefined;
  /** What is wrong with the files in use. None of it stops the others from working. */
  readonly problems: readonly Problem[];
  /** Picks and renders the prompts for a context, from memory. */
  resolve(context?: OrNull<PromptContext>, values?: OrNull<PromptValues>): ResolvedPrompts;
  /** Looks for changes now, and resolves to whether there were any. If it rejects, the prompts stay as they were. */
  refresh(): Promise<boolean>;
  /** Stops looking for changes. The timer never keeps a process alive. */
  close(): void;
}

const DEFAULT_REFRESH_MS = 15 * 60_000;

/** Loads a prompt repository from a GitHub address or a folder, and keeps it fresh. */
export async function loadPrompts(location: string, options: LoadOptions = {}): Promise<PromptRepository> {
  const { refreshEveryMs = DEFAULT_REFRESH_MS, onWarning = emitWarning } = options;
  checkLoadArguments(location, refreshEveryMs);

  const readLatest = snapshotReader(location, options, onWarning);
  let live = await readLatest();

  async function refresh(): Promise<boolean> {
    const latest = await readLatest();
    const changed = latest.snapshot !== live.snapshot;
    live = latest;
    return changed;
  }

  let polling: Promise<unknown> | undefined;
  const poll = () => {
    polling ??= refresh()
      .catch((error: unknown) => onWarning(explanationOf(error)))
      .finally(() => (polling = undefined));
  };
  const timer = refreshEveryMs > 0 ? setInterval(poll, refreshEveryMs).unref() : undefined;

  return {
    get commit() {
      return live.commit;
    },
    get problems() {
      return live.snapshot.problems;
    },
    resolve: (context, values) => resolve(live.snapshot, readContext(context), readValues(values)),
    refresh,
    close: () => clearInterval(timer),
  };
}

/** Reads the location on each call, and compiles it again only when its files have changed. */
function snapshotReader(location: string, options: LoadOptions, warn: (message: string) => void) {
  const { ref, token, apiUrl, cacheDir } = options;
  const access = { cacheDir, github: { apiUrl, token } };
  const source = openSource(location, { select: selectPrompts, ref, ...access });
  const compile = repositoryCompiler(access);

  return async () => {
    const read = await source.read();
    const { compiled, warnings } = await compile(read);
    for (const warning of warnings) warn(warning);
    if (!compiled.ok) throw refusalFailure(compiled);
    return { snapshot: compiled.snapshot, commit: read.origin.commit };
  };
}

function emitWarning(message: string): void {
  process.emitWarning(message, "GuildbriefWarning");
}
