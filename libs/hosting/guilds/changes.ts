import type { Services } from "../../cluster/runtime/index.ts";
import type { ConfigChange, Database } from "../../store/index.ts";
import { announce } from "../events.ts";
import type { Transaction } from "../sources.ts";

/** These decide which prompts a guild gets, so two of them at once are a conflict. */
const CONFLICTING = ["set", "clear", "pin", "unpin", "rollback", "edit"] as const;
/** An interaction's token lasts this long, so a change that has been pending longer was lost. */
const ABANDONED_AFTER_MS = 15 * 60_000;

export interface ChangeRequest {
  guildId: string;
  /** A user's id, `operator`, `github` or `bot`. */
  actor: string;
  action:
    | (typeof CONFLICTING)[number]
    | "manager"
    | "notify"
    | "catchup-schedules"
    | "timezone"
    | "exclude"
    | "include"
    | "gate"
    | "refresh"
    | "token"
    | "rename"
    | "experiment-start"
    | "experiment-stop"
    | "sign-in"
    | `digest-${"create" | "pause" | "resume" | "delete"}`
    | "variable-set"
    | "variable-unset";
  detail?: string;
}

export type Change = Pick<ConfigChange, "id" | "guildId">;

/** Another admin's change that overlapped with this one. */
export interface Conflict {
  actor: string;
  action: string;
  /** It was asked for later, so it is the one that stands. */
  isLater: boolean;
  isPending: boolean;
}

/**
 * `applied` is false when a later change finished first. `conflict` is then that change, if the log still has
 * it.
 */
export interface ChangeResult {
  applied: boolean;
  conflict?: Conflict;
}

export const auditRow = ({ detail = "", ...request }: ChangeRequest) => ({
  ...request,
  detail,
  outcome: "applied",
  finishedAt: new Date(),
});

/** Audits something that takes effect at once, and so can't conflict with another change. */
export async function recordChange(tx: Transaction, request: ChangeRequest): Promise<void> {
  await lockConfig(tx, request.guildId);
  await tx.configChange.create({ data: auditRow(request) });
}

/** Creates the guild's configuration if need be, and locks it until the transaction ends. */
export async function lockConfig(tx: Transaction, guildId: string): Promise<void> {
  await tx.guildConfig.upsert({ where: { guildId }, create: { guildId }, update: { updatedAt: new Date() } });
}

/**
 * Enters a change in the audit log as soon as it is asked for, so that its id orders it among changes that race.
 */
export function beginChange(db: Database, { detail = "", ...request }: ChangeRequest): Promise<Change> {
  return db.$transaction(async (tx) => {
    await lockConfig(tx, request.guildId);
    return tx.configChange.create({ data: { ...request, detail, outcome: "pending" } });
  });
}

export async function isApplied(db: Database, { id }: Change): Promise<boolean> {
  return (await db.configChange.count({ where: { id, outcome: "applied" } })) > 0;
}

export async function failIfPending(db: Database, id: number): Promise<void> {
  await db.configChange.updateMany({
    where: { id, outcome: "pending" },
    data: { outcome: "failed", finishedAt: new Date() },
  });
}

/**
 * Runs `write` and completes the audit entry, both or neither. Of changes that race, the one asked for last
 * stands, however long GitHub took over each. `write` returns false if what it meant to change is gone.
 */
export async function finishChange(
  services: Services,
  { id, guildId }: Change,
  write: (tx: Transaction) => Promise<boolean>,
): Promise<ChangeResult> {
  const result = await services.db.$transaction(async (tx) => {
    await tx.guildConfig.updateMany({ where: { guildId }, data: { updatedAt: new Date() } });
    const change = await tx.configChange.findUnique({ where: { id } });
    // The guild has removed the bot.
    if (!change) return { applied: false };

    const overlapping = await overlappingWith(tx, change);
    const winner = overlapping.find((other) => other.id > id && other.outcome === "applied");
    const isWanted = change.outcome === "pending" && !winner;
    // It is applied already when a stalled worker and its successor both get here.
    const applied = change.outcome === "applied" || (isWanted && (await write(tx)));
    await tx.configChange.update({
      where: { id },
      data: { outcome: applied ? "applied" : "superseded", finishedAt: new Date() },
    });

    const other = winner ?? overlapping.find(({ actor }) => actor !== change.actor);
    return { applied, conflict: other && asConflict(other, id) };
  });
  await announce(services, [guildId]);
  return result;
}

/** A change that needs nothing from GitHub. */
export async function applyChange(
  services: Services,
  request: ChangeRequest,
  write: (tx: Transaction) => Promise<boolean>,
): Promise<ChangeResult> {
  return finishChange(services, await beginChange(services.db, request), write);
}

function overlappingWith(tx: Transaction, { id, guildId, action, startedAt }: ConfigChange) {
  return tx.configChange.findMany({
    where: {
      guildId,
      id: { not: id },
      action: CONFLICTING.some((conflicting) => conflicting === action) ? { in: [...CONFLICTING] } : action,
      OR: [
        { outcome: "applied", id: { gt: id } },
        { outcome: { in: ["applied", "superseded"] }, finishedAt: { gte: startedAt } },
        { outcome: "pending", startedAt: { gt: new Date(Date.now() - ABANDONED_AFTER_MS) } },
      ],
    },
    orderBy: { id: "desc" },
  });
}

function asConflict({ id, actor, action, outcome }: ConfigChange, changeId: number): Conflict {
  return { actor, action, isLater: id > changeId, isPending: outcome === "pending" };
}

/** The latest change to which prompts the guild gets. A confirmation is good only while this stays the same. */
export function latestPromptsChange(db: Transaction, guildId: string) {
  return db.configChange.findFirst({
    where: { guildId, action: { in: [...CONFLICTING] }, outcome: "applied" },
    orderBy: { id: "desc" },
  });
}

export function readAudit(db: Database, guildId: string): Promise<ConfigChange[]> {
  return db.configChange.findMany({ where: { guildId }, orderBy: { id: "desc" } });
}
