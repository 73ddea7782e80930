import { LRUCache } from "lru-cache";
import { upTo } from "../../base/cache.ts";
import { MINUTE_MS } from "../../base/durations.ts";
import {
  type ClientOptions,
  type Credential,
  failedWith,
  fullName,
  type GitHub,
  GitHubFailure,
  type RepositoryName,
} from "../../github/index.ts";

const MAX_REMEMBERED = 20_000;
/** A token lasts an hour, and must outlive the download that it is handed to. */
const TOKEN_TTL_MS = 50 * MINUTE_MS;
/** Lookups have a quota too. Where an admin has just installed the App, their command asks afresh. */
const LOOKUP_TTL_MS = 6 * 60 * MINUTE_MS;

export interface AppLookup extends Pick<ClientOptions, "beforeRequest"> {
  /** Ask GitHub again rather than remembering. */
  fresh?: boolean;
}

type Asker = AppLookup & { repo: RepositoryName };

/** Finds and remembers the App's installation on each repository, and each installation's token. */
export function appCredentials(app: ReturnType<GitHub["app"]>) {
  // `ignoreFetchAbort` lets a lookup finish for those who wait on it, even if its entry is dropped meanwhile.
  const bounds = { ...upTo(MAX_REMEMBERED), ignoreFetchAbort: true };
  const installations = new LRUCache<string, { id?: number }, Asker>({
    ...bounds,
    ttl: LOOKUP_TTL_MS,
    fetchMethod: async (_name, _stale, { context }) => ({
      id: await app.installationOn(context.repo, context),
    }),
  });
  const tokens = new LRUCache<number, Credential, Asker>({
    ...bounds,
    ttl: TOKEN_TTL_MS,
    // One rejection would otherwise stand as the status of each source that waits for this token, for minutes.
    fetchMethod: (id, _stale, { context }) =>
      app.signIn(id, context.repo, context).catch((error: unknown) => {
        if (!(error instanceof GitHubFailure) || error.reason === "rate-limited") throw error;
        return app.signIn(id, context.repo, context);
      }),
  });

  return async (
    repo: RepositoryName,
    { fresh, beforeRequest }: AppLookup = {},
  ): Promise<Credential | undefined> => {
    const name = fullName(repo).toLowerCase();
    const options = { context: { repo, beforeRequest }, forceRefresh: fresh };
    const { id } = await installations.forceFetch(name, options);
    if (id === undefined) return undefined;
    try {
      return await tokens.forceFetch(id, options);
    } catch (error) {
      // The App was uninstalled or suspended since the lookup.
      if (!failedWith(error, "not-found") && !failedWith(error, "forbidden")) throw error;
      installations.delete(name);
      return undefined;
    }
  };
}
