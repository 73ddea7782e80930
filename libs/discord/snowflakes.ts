import { z } from "zod";

const DISCORD_EPOCH_MS = 1_420_070_400_000;
const TIME_SHIFT = 22n;

export const snowflake = z.string().regex(/^(0|[1-9]\d{0,19})$/);

/** The lowest id that anything made at `time` can have, which makes a time usable as a cursor. */
export function snowflakeAt(time: Date): string {
  return String(BigInt(Math.max(0, time.getTime() - DISCORD_EPOCH_MS)) << TIME_SHIFT);
}

export function timeOf(id: string): Date {
  return new Date(Number(BigInt(id) >> TIME_SHIFT) + DISCORD_EPOCH_MS);
}

/** Orders ids from oldest to newest, without the cost of parsing them. */
export function compareIds(a: string, b: string): number {
  if (a.length !== b.length) return a.length - b.length;
  return a < b ? -1 : Number(a > b);
}
