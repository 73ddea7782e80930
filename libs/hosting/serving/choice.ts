import type { Variables } from "../../prompts/index.ts";
import type { GuildStatus } from "../guilds/status.ts";
import { type ErrorReason, isLiveAnyway } from "../errors.ts";

export interface Origin {
  /** Empty when the prompts are written in the bot. `commit` is then a hash of their files. */
  repository: string;
  folder: string;
  commit: string;
  pinned: boolean;
  parent?: GuildStatus["parent"];
  /** If so, its name is not for members' eyes. */
  isPrivate: boolean;
}

/** `expired`: no refresh has run for too long. `unreadable`: the stores could not be read. */
export type FallbackReason = ErrorReason | "expired" | "unreadable";

export interface Fallback {
  reason: FallbackReason;
}

/** What a guild is served. With no snapshot, that is the built-in prompts. */
export interface Choice {
  snapshotId?: string;
  origin?: Origin;
  fallback?: Fallback;
  variables?: Variables;
  /** When time alone will change it, in epoch milliseconds. */
  validUntil: number;
}

export function builtIn(reason: FallbackReason): Choice {
  return { fallback: { reason }, validUntil: Infinity };
}

/** The fallback order: a fresh snapshot, a stale one, the built-in prompts. */
export function choose(status: GuildStatus | undefined, staleMs: number, now = Date.now()): Choice {
  if (!status) return { validUntil: Infinity };

  const { repository, folder, isPrivate, revoked, latest, pin, error, confirmedAt } = status;
  const blocker = error && !isLiveAnyway(error.reason) ? error.reason : undefined;
  const validUntil = confirmedAt.getTime() + staleMs;
  if (revoked) return builtIn("not-found");
  if (now >= validUntil) return builtIn(blocker ?? "expired");

  const { snapshotId, commit } = pin ?? latest;
  const origin = { repository, folder, commit, pinned: pin !== undefined, isPrivate, parent: status.parent };
  // A pinned guild has just what it asked for, whatever has become of the branch.
  if (!blocker || pin) return { snapshotId, origin, validUntil };
  return { snapshotId, origin, fallback: { reason: blocker }, validUntil };
}
