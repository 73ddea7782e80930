import { offsetAt } from "./zone.ts";

const pad = (number: number) => (number < 10 ? `0${number}` : number);

/** `2024-01-31 09:05`. It runs for every message, and `toISOString` takes several times as long. */
export function formatTime(time: Date, timeZone = "UTC"): string {
  const local = timeZone === "UTC" ? time : new Date(time.getTime() + offsetAt(time.getTime(), timeZone));
  const day = `${local.getUTCFullYear()}-${pad(local.getUTCMonth() + 1)}-${pad(local.getUTCDate())}`;
  return `${day} ${pad(local.getUTCHours())}:${pad(local.getUTCMinutes())}`;
}
