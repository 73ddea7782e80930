import { codeOf, Failure } from "../../base/failure.ts";
import type { Database, Digest } from "../../store/index.ts";
import type { Route } from "./access.ts";
import { nextRun, previousRun, type Schedule } from "./run-times.ts";

export const MAX_DIGESTS = 10;
const UNIQUE_VIOLATION = "P2002";

type NewDigest = Route & Schedule & Pick<Digest, "createdBy" | "type" | "perspective" | "language">;

/** Takes the guild's lowest free number. The first run covers a whole period, like every later one. */
export async function createDigest(db: Database, digest: NewDigest, now: Date): Promise<Digest> {
  const nextRunAt = nextRun(digest, now);
  const times = { nextRunAt, wakeAt: nextRunAt, coveredUntil: previousRun(digest, nextRunAt) };
  const taken = new Set((await listDigests(db, digest.guildId)).map(({ number }) => number));

  for (let number = 1; number <= MAX_DIGESTS; number++) {
    if (taken.has(number)) continue;
    try {
      return await db.digest.create({ data: { ...digest, ...times, number } });
    } catch (error) {
      // Another manager took this number a moment ago.
      if (codeOf(error) !== UNIQUE_VIOLATION) throw error;
    }
  }
  throw new Failure({
    kind: "policy",
    code: "TOO_MANY_DIGESTS",
    message: `This server has ${MAX_DIGESTS} digests, which is the limit.`,
    suggestion: "Delete one with /digest delete, or let one digest cover a whole category.",
  });
}

export function listDigests(db: Database, guildId: string): Promise<Digest[]> {
  return db.digest.findMany({ where: { guildId }, orderBy: { number: "asc" } });
}

export async function findDigest(db: Database, guildId: string, number: number): Promise<Digest> {
  const digest = await db.digest.findUnique({ where: { guildId_number: { guildId, number } } });
  if (digest) return digest;
  throw new Failure({
    kind: "input",
    code: "DIGEST_NOT_FOUND",
    message: `This server has no digest ${number}.`,
    suggestion: "See their numbers with /digest list.",
  });
}

export async function pauseDigest(
  db: Database,
  { id }: Digest,
  problem: string | null = null,
): Promise<void> {
  await db.digest.updateMany({ where: { id }, data: { wakeAt: null, problem } });
}

/** Returns the time of the next run, which starts where the last one before the pause ended. */
export async function resumeDigest(db: Database, digest: Digest, now: Date): Promise<Date> {
  const nextRunAt = nextRun(digest, now);
  await db.digest.updateMany({
    where: { id: digest.id, wakeAt: null },
    data: { nextRunAt, wakeAt: nextRunAt, problem: null },
  });
  return nextRunAt;
}

export async function deleteDigest(db: Database, { id }: Digest): Promise<void> {
  await db.digest.deleteMany({ where: { id } });
}

export async function forgetGuild({ db }: { db: Database }, guildId: string): Promise<void> {
  await db.digest.deleteMany({ where: { guildId } });
}
