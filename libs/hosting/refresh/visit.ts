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
import { type Trouble, trouble } from "../trouble.ts";
import type { Refresher } from "./context.ts";
import { CredentialResting } from "./limits.ts";

const LOCK_WAIT_MS = 2000;
const LOCK_RETRY_MS = 250;

export interface VisitPlan extends Pick<SourceKey, "reader" | "repository"> {
  /** Whose allowance the requests come out of: a guild, or a source that several share. */
  payer: string;
  /** Somebody is waiting for it. */
  isUrgent: boolean;
  log: Logger;
}

export interface Setback {
  trouble: Trouble;
  retryAfterMs?: number;
}

/** One job's turn at one repository. */
export interface Visit extends VisitPlan {
  refresher: Refresher;
  fence: Date;
  /** The token of the guild that has the source to itself. With one, no other credential is used. */
  ownCredential(): Promise<Credential | undefined>;
  /** The App's, if it is installed on the repository. `fresh` asks GitHub again rather than remembering. */
  appCredential(options?: { fresh: boolean }): Promise<Credential | undefined>;
  /** `prepaid`: the payer has been charged for these requests already. */
  client(credential: Credential, options?: { prepaid: boolean }): GitHubClient;
  /** What a failed request means for the guild. Any other error is thrown again. */
  setback(error: unknown): Promise<Setback>;
}

/** Runs `work` while no other worker reads this repository with this reader's credentials. */
export async function visit<Value>(
  refresher: Refresher,
  plan: VisitPlan,
  work: (visit: Visit) => Promise<Value>,
) {
  const { cluster, db } = refresher.services;
  const lock = `refresh-${sourceIdOf({ ...plan, revision: "", folder: "" })}`;
  const turn = await cluster.locks.withLock(lock, { waitMs: LOCK_WAIT_MS }, async (lost) =>
    work(beginVisit(refresher, plan, await newFence(db), lost)),
  );
  if (!turn.acquired) throw new Postpone(LOCK_RETRY_MS);
  return turn.value;
}

function beginVisit(refresher: Refresher, plan: VisitPlan, fence: Date, signal: AbortSignal): Visit {
  const { github, credentials, limits, metrics } = refresher;
  const admit: ClientOptions["beforeRequest"] = ({ credential }) => limits.admit(credential, plan.isUrgent);

  return {
    ...plan,
    refresher,
    fence,

    ownCredential: async () => (plan.reader ? credentials.guild(plan.reader) : undefined),

    // Not charged to the payer, whose allowance would show where the App is installed.
    appCredential: (options) =>
      credentials.app(nameOf(plan.repository), { ...options, beforeRequest: admit }),

    client: (credential, { prepaid } = { prepaid: false }) =>
      github.client(credential, {
        signal,
        async beforeRequest(request) {
          if (!prepaid) await limits.charge(plan.payer);
          await admit(request);
        },
      }),

    async setback(err) {
      if (!(err instanceof GitHubFailure || err instanceof CredentialResting)) throw err;
      const { reason, retryAfterMs, credentialId } = err;
      const level = failedWith(err, "bad-credentials") ? "error" : "warn";
      plan.log[level](
        { err, repository: plan.repository, credential: credentialId },
        "could not read from GitHub",
      );

      if (failedWith(err, "rate-limited") && credentialId) {
        metrics.errors.inc({ error_type: 429 });
        return {
          trouble: trouble("rate-limited"),
          retryAfterMs: await limits.backOff(credentialId, retryAfterMs),
        };
      }
      return { trouble: trouble(reason === "blocked" ? "not-found" : reason), retryAfterMs };
    },
  };
}
