import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "../../telemetry/index.ts";
import { type Change, type ChangeResult, isApplied } from "../guilds/changes.ts";
import type { SourceKey } from "../sources.ts";
import { type Access, checkAccess, mayRead, NOT_FOUND } from "./access.ts";
import type { Refresher } from "./refresher.ts";
import { type ErrorResult, type RefreshContext, withRepositoryLock } from "./context.ts";

const MAY_HIDE_A_REPOSITORY = new Set(["not-found", "parent-not-found", "rate-limited", "bad-credentials"]);

interface AdminScope extends Pick<SourceKey, "reader" | "repository"> {
  change: Change;
  log: Logger;
}

/** Runs an admin's change on their guild's allowance, and returns GitHub's failures rather than throwing them. */
export async function runAdminChange(
  refresher: Refresher,
  { change, ...scope }: AdminScope,
  work: (context: RefreshContext) => Promise<ChangeResult | ErrorResult>,
): Promise<ChangeResult | ErrorResult> {
  // The job is run again when its reply could not be sent, and GitHub's answer might differ this time.
  if (await isApplied(refresher.services.db, change)) return { applied: true };

  const startedAt = Date.now();
  const result = await withRepositoryLock(
    refresher,
    { ...scope, payer: change.guildId, isUrgent: true },
    (context) => work(context).catch((error: unknown) => context.toErrorResult(error)),
  );
  if ("error" in result && MAY_HIDE_A_REPOSITORY.has(result.error.reason))
    await delayRefusal(refresher, startedAt);
  return result;
}

/**
 * Waits until a fixed time after `startedAt`. Refusing a private repository takes one request more than refusing
 * a missing one, so without this the delay of the reply would show which it is.
 */
export function delayRefusal({ timing }: Refresher, startedAt: number): Promise<void> {
  return sleep(Math.max(0, startedAt + timing.refusalMs - Date.now()));
}

/** Checks one guild's access. A repository that it may not read gets the same error as one that doesn't exist. */
export async function checkGuildAccess(
  context: RefreshContext,
  guildId: string,
): Promise<Access | ErrorResult> {
  const access = await checkAccess(context, { guildIds: [guildId] });
  if ("error" in access) return access.revealsRepository ? NOT_FOUND : access;
  if (mayRead(access.allowed, guildId)) return access;

  context.log.warn(
    { repository: context.repository },
    "refused a private repository to a guild that it doesn't allow",
  );
  return NOT_FOUND;
}
