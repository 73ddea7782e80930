import { Postpone } from "../../cluster/index.ts";
import { type Credential, failedWith, type GitHubClient, GitHubFailure } from "../../github/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import { newFence, type SourceKey, sourceIdOf } from "../sources.ts";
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
  const { github, limits, metrics } = refresher;
  let lastUsed: Credential | undefined;

  return {
    ...plan,
    refresher,
    fence,

    client: (credential, { prepaid } = { prepaid: false }) =>
      github.client(credential, {
        signal,
        async beforeRequest() {
          if (!prepaid) await limits.charge(plan.payer);
          await limits.admit(credential, plan.isUrgent);
          lastUsed = credential;
        },
      }),

    async setback(err) {
      if (!(err instanceof GitHubFailure || err instanceof CredentialResting)) throw err;
      const needsOperator = failedWith(err, "bad-credentials");
      const facts = { err, repository: plan.repository, credential: lastUsed?.id };
      plan.log[needsOperator ? "error" : "warn"](facts, "could not read from GitHub");
      if (err instanceof CredentialResting)
        return { trouble: trouble("rate-limited"), retryAfterMs: err.retryAfterMs };

      const { reason, retryAfterMs } = err;
      if (reason === "rate-limited" && lastUsed) {
        metrics.errors.inc({ error_type: 429 });
        return { trouble: trouble(reason), retryAfterMs: await limits.backOff(lastUsed, retryAfterMs) };
      }
      return { trouble: trouble(reason === "blocked" ? "not-found" : reason), retryAfterMs };
    },
  };
}
