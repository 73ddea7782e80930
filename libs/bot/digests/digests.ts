import { codeOf, Failure } from "../../base/failure.ts";
import type { Database, Digest } from "../../store/index.ts";
import type { Route } from "./access.ts";
import { nextRun, previousRun, type Schedule } from "./run-times.ts";

export const MAX_DIGESTS = 10;
const NUMBERS = Array.from({ length: MAX_DIGESTS }, (_, index) => index + 1);
const UNIQUE_VIOLATION = "P2002";

type NewDigest = Route & Schedule & Pick<Digest, "createdBy" | "type" | "perspective" | "language">;

/** Takes the guild's lowest free number. The first run covers a whole period, like every later one. */
export async function createDigest(db: Database, digest: NewDigest, now: Date): Promise<Digest> {
  const nextRunAt = nextRun(digest, now);
  const times = { nextRunAt, wakeAt: nextRunAt, coveredUntil: previousRun(digest, nextRunAt) };

  for (;;) {
    const others = await listDigests(db, digest.guildId);
    const twin = others.find((other) => identityOf(other) === identityOf(digest));
    if (twin) throw alreadyExists(twin);
    const number = NUMBERS.find((free) => others.every((other) => other.number !== free));
    if (!number) throw tooMany();
    try {
      return await db.digest.create({ data: { ...digest, ...times, number } });
    } catch (error) {
      // Another manager took this number a moment ago, perhaps for the same digest.
      if (codeOf(error) !== UNIQUE_VIOLATION) throw error;
    }
  }
}

/** Equal for two digests that would post the same thing in the same place, at the same times. */
function identityOf({
  channelIds,
  destinationId,
  cron,
  timeZone,
  type,
  perspective,
  language,
}: NewDigest): string {
  const style = [type, perspective, language].map((word) => word?.toLowerCase());
  return JSON.stringify([channelIds.toSorted(), destinationId, cron, timeZone, style]);
}

function alreadyExists({ number, wakeAt }: Digest): Failure {
  return new Failure({
    kind: "input",
    code: "DIGEST_EXISTS",
    message: `This server already has that digest: it is digest ${number}.`,
    suggestion: wakeAt ? "See it with /digest list." : "It is paused, so restart it with /digest resume.",
  });
}

function tooMany(): Failure {
  return new Failure({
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

export async function forgetGuild({ db }: { db: Database }, guildId: string, until: Date): Promise<void> {
  await db.digest.deleteMany({
    where: { guildId, OR: [{ createdAt: null }, { createdAt: { lte: until } }] },
  });
}
