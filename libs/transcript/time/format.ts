const pad = (number: number) => (number < 10 ? `0${number}` : number);

/** `2024-01-31 09:05`. It runs for every message, and `toISOString` takes several times as long. */
export function formatTime(time: Date, timeZone = "UTC"): string {
  const local = timeZone === "UTC" ? time : new Date(time.getTime() + offsetAt(time, timeZone));
  const day = `${local.getUTCFullYear()}-${pad(local.getUTCMonth() + 1)}-${pad(local.getUTCDate())}`;
  return `${day} ${pad(local.getUTCHours())}:${pad(local.getUTCMinutes())}`;
}

/** Clocks change only on a quarter of an hour, so messages close in time share one slow look-up. */
const QUARTER_HOUR_MS = 900_000;
const zones = new Map<string, { format: Intl.DateTimeFormat; quarter?: number; offsetMs: number }>();

function offsetAt(time: Date, timeZone: string): number {
  let zone = zones.get(timeZone);
  if (!zone) {
    const format = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
    zones.set(timeZone, (zone = { format, offsetMs: 0 }));
  }
  const quarter = Math.floor(time.getTime() / QUARTER_HOUR_MS);
  if (zone.quarter !== quarter) {
    const [, sign, hours = 0, minutes = 0] = /GMT(.)(\d\d):(\d\d)/.exec(zone.format.format(time)) ?? [];
    zone.offsetMs = (sign === "+" ? 1 : -1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
    zone.quarter = quarter;
  }
  return zone.offsetMs;
}
