// Each of Discord's ids holds the time at which it was made.

export const DISCORD_EPOCH_MS = 1_420_070_400_000;
const TIME_SHIFT = 22n;

/** The lowest id that anything made at `time` can have, which makes a time usable as a cursor. */
export function snowflakeAt(time: Date): string {
  return String(BigInt(Math.max(0, time.getTime() - DISCORD_EPOCH_MS)) << TIME_SHIFT);
}

export function timeOf(id: string): Date {
  return new Date(Number(BigInt(id) >> TIME_SHIFT) + DISCORD_EPOCH_MS);
}
