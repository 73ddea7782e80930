import type { Variables } from "../../prompts/index.ts";
import type { Experiment } from "../experiments/experiment.ts";
import { type Assignment, assign } from "../experiments/sides.ts";
import type { GuildStatus } from "../guilds/status.ts";
import { type ErrorReason, isLiveAnyway, TRANSIENT_REASONS } from "../errors.ts";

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
  /** Only while its branch can be served. */
  experiment?: Required<Pick<Experiment, "id" | "branch" | "share" | "version">>;
  /** Set in the choice for one member, if they take part in that experiment. */
  assignment?: Assignment;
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

/** A branch is served only beside the guild's own prompts, and goes stale as they do. */
export function withExperiment(choice: Choice, experiment: Experiment | undefined, staleMs: number): Choice {
  if (!experiment?.version || !choice.origin) return choice;
  const validUntil = Math.min(choice.validUntil, experiment.confirmedAt.getTime() + staleMs);
  if (Date.now() >= validUntil) return choice;
  return { ...choice, experiment: { ...experiment, version: experiment.version }, validUntil };
}

/** What one member is served. With no member, as for a digest, that is the live prompts. */
export function chooseSide(choice: Choice, guildId: string, memberId: string | undefined): Choice {
  const { experiment, origin, fallback } = choice;
  if (!experiment || !origin || !memberId) return choice;
  const assignment = assign(experiment, guildId, memberId);
  if (assignment.side === "live") return { ...choice, assignment };

  const { snapshotId, commit, parent } = experiment.version;
  return {
    ...choice,
    assignment,
    snapshotId,
    origin: { ...origin, commit, parent, pinned: false },
    // Of the live prompts' troubles, only GitHub's own touch the branch too.
    fallback: TRANSIENT_REASONS.some((reason) => reason === fallback?.reason) ? fallback : undefined,
  };
}
