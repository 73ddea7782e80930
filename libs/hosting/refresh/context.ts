import { Postpone } from "../../cluster/index.ts";
import {
  type ClientOptions,
  type Credential,
  failedWith,
  type GitHubClient,
  GitHubFailure,
} from "../../github/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import { nameOf, newFence, sourceIdOf, type SourceKey } from "../sources.ts";
import { type SourceError, sourceError } from "../errors.ts";
import type { Refresher } from "./refresher.ts";
import { CredentialPaused } from "./limits.ts";

const LOCK_WAIT_MS = 2000;
const LOCK_RETRY_MS = 250;

export interface RefreshScope extends Pick<SourceKey, "reader" | "repository"> {
  /** Whose allowance the requests come out of: a guild, or a source that several share. */
  payer: string;
  /** Somebody is waiting for it. */
  isUrgent: boolean;
  log: Logger;
}

export interface ErrorResult {
  error: SourceError;
  retryAfterMs?: number;
}

/** Carries an error that is already fit to tell out of nested work. `toErrorResult` unwraps it. */
export class ReadFailed extends Error {
  readonly result: ErrorResult;

  constructor(result: ErrorResult) {
    super(result.error.reason);
    this.result = result;
  }
}

/** What one job needs to read one repository, while it holds that repository's lock. */
export interface RefreshContext extends RefreshScope {
  refresher: Refresher;
  /** When the job began, by the database's clock. It may not overwrite what a later job has written. */
  fence: Date;
  /** The token of the guild that has the source to itself. With one, no other credential is used. */
  ownCredential(): Promise<Credential | undefined>;
  /** The App's, if it is installed on the repository. `fresh` asks GitHub again rather than remembering. */
  appCredential(options?: { fresh: boolean }): Promise<Credential | undefined>;
  /** `prepaid`: the payer has been charged for these requests already. */
  client(credential: Credential, options?: { prepaid: boolean }): GitHubClient;
  /** The same job and payer, reading another repository. It is the same object each time. */
  about(repository: string): RefreshContext;
  /** Turns a failed request into the error that a guild may be told. Any other error is thrown again. */
  toErrorResult(error: unknown): Promise<ErrorResult>;
}

/** Runs `work` while no other worker reads this repository with this reader's credentials. */
export async function withRepositoryLock<Value>(
  refresher: Refresher,
  scope: RefreshScope,
  work: (context: RefreshContext) => Promise<Value>,
) {
  const { cluster, db } = refresher.services;
  const lock = `refresh-${sourceIdOf({ ...scope, revision: "", folder: "" })}`;
  const locked = await cluster.locks.withLock(lock, { waitMs: LOCK_WAIT_MS }, async (lost) =>
    work(createContext(refresher, scope, await newFence(db), lost)),
  );
  if (!locked.acquired) throw new Postpone(LOCK_RETRY_MS);
  return locked.value;
}

function createContext(
  refresher: Refresher,
  scope: RefreshScope,
  fence: Date,
  signal: AbortSignal,
): RefreshContext {
  const { github, credentials, limits, metrics } = refresher;
  const admit: ClientOptions["beforeRequest"] = ({ credential }) => limits.admit(credential, scope.isUrgent);
  const others = new Map<string, RefreshContext>();

  return {
    ...scope,
    refresher,
    fence,

    about(repository) {
      const other =
        others.get(repository) ?? createContext(refresher, { ...scope, repository }, fence, signal);
      others.set(repository, other);
      return other;
    },

    ownCredential: async () => (scope.reader ? credentials.guild(scope.reader) : undefined),

    // Not charged, because the cost would show a guild whether the App is installed on the repository.
    appCredential: (options) =>
      credentials.app(nameOf(scope.repository), { ...options, beforeRequest: admit }),

    client: (credential, { prepaid } = { prepaid: false }) =>
      github.client(credential, {
        signal,
        async beforeRequest(request) {
          if (!prepaid) await limits.charge(scope.payer);
          await admit(request);
        },
      }),

    async toErrorResult(err) {
      if (err instanceof ReadFailed) return err.result;
      if (!(err instanceof GitHubFailure || err instanceof CredentialPaused)) throw err;
      const { reason, retryAfterMs, credentialId } = err;
      const level = failedWith(err, "bad-credentials") ? "error" : "warn";
      scope.log[level](
        { err, repository: scope.repository, credential: credentialId },
        "could not read from GitHub",
      );

      if (failedWith(err, "rate-limited") && credentialId) {
        metrics.errors.inc({ error_type: 429 });
        return {
          error: sourceError("rate-limited"),
          retryAfterMs: await limits.backOff(credentialId, retryAfterMs),
        };
      }
      return { error: sourceError(reason === "blocked" ? "not-found" : reason), retryAfterMs };
    },
  };
}
