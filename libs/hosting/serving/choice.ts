import type { Standing } from "../guilds/standing.ts";
import { isLiveAnyway, type TroubleReason } from "../trouble.ts";
import { fallbackWords } from "../wording/footer.ts";

export interface Origin {
  repository: string;
  folder: string;
  commit: string;
  pinned: boolean;
  /** If so, its name is not for members' eyes. */
  isPrivate: boolean;
}

/** `expired`: no check has run for too long. `unreadable`: the stores could not be read. */
export type FallbackReason = TroubleReason | "expired" | "unreadable";

export interface Fallback {
  reason: FallbackReason;
  /** For the footer of a summary. */
  words: string;
}

/** What a guild is served. With no snapshot, that is the built-in prompts. */
export interface Choice {
  snapshotId?: string;
  origin?: Origin;
  fallback?: Fallback;
  /** When time alone will change it, in epoch milliseconds. */
  validUntil: number;
}

export function builtIn(reason: FallbackReason): Choice {
  return { fallback: { reason, words: fallbackWords(reason, "built-in") }, validUntil: Infinity };
}

/** The fallback order: a fresh snapshot, a stale one, the built-in prompts. */
export function choose(standing: Standing | undefined, staleMs: number, now = Date.now()): Choice {
  if (!standing) return { validUntil: Infinity };

  const { repository, folder, isPrivate, revoked, latest, pin, trouble, confirmedAt } = standing;
  const blocker = trouble && !isLiveAnyway(trouble.reason) ? trouble.reason : undefined;
  const validUntil = confirmedAt.getTime() + staleMs;
  if (revoked) return builtIn("not-found");
  if (now >= validUntil) return builtIn(blocker ?? "expired");

  const { snapshotId, commit } = pin ?? latest;
  const origin = { repository, folder, commit, pinned: pin !== undefined, isPrivate };
  // A pinned guild has just what it asked for, whatever has become of the branch.
  if (!blocker || pin) return { snapshotId, origin, validUntil };
  return {
    snapshotId,
    origin,
    fallback: { reason: blocker, words: fallbackWords(blocker, "stale") },
    validUntil,
  };
}
