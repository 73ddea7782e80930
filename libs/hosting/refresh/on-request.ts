import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "../../telemetry/index.ts";
import { type Change, isApplied, type Settled } from "../guilds/changes.ts";
import type { SourceKey } from "../sources.ts";
import { type Access, inspect, mayRead, NOT_FOUND } from "./access.ts";
import type { Refresher } from "./context.ts";
import { type Setback, type Visit, visit } from "./visit.ts";

const MAY_HIDE_A_REPOSITORY = new Set(["not-found", "rate-limited", "bad-credentials"]);

export type ChangeOutcome = Settled | Setback;

interface AdminPlan extends Pick<SourceKey, "reader" | "repository"> {
  change: Change;
  log: Logger;
}

/** Runs an admin's change at their guild's expense, and turns GitHub's failures into its outcome. */
export async function asAdmin(
  refresher: Refresher,
  { change, ...plan }: AdminPlan,
  work: (turn: Visit) => Promise<ChangeOutcome>,
): Promise<ChangeOutcome> {
  // The job is run again when its reply could not be sent, and GitHub's answer might differ this time.
  if (await isApplied(refresher.services.db, change)) return { applied: true };

  const startedAt = Date.now();
  const outcome = await visit(refresher, { ...plan, payer: change.guildId, isUrgent: true }, (turn) =>
    work(turn).catch((error: unknown) => turn.setback(error)),
  );
  if ("trouble" in outcome && MAY_HIDE_A_REPOSITORY.has(outcome.trouble.reason))
    await evenOut(refresher, startedAt);
  return outcome;
}

/** A private repository takes a request more to refuse than a missing one, and a stopwatch would show it. */
export function evenOut({ timing }: Refresher, startedAt: number): Promise<void> {
  return sleep(Math.max(0, startedAt + timing.refusalMs - Date.now()));
}

/** The guild's access to the repository. There is no telling "none" from "no such repository". */
export async function admit(turn: Visit, guildId: string): Promise<Access | Setback> {
  const access = await inspect(turn, { guildIds: [guildId] });
  if ("trouble" in access) return access.isTelling ? NOT_FOUND : access;
  if (mayRead(access.allowed, guildId)) return access;

  turn.log.warn(
    { repository: turn.repository },
    "refused a private repository to a guild that it doesn't allow",
  );
  return NOT_FOUND;
}
