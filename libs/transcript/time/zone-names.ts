import { Failure } from "../../base/failure.ts";
import { excerpt } from "../body.ts";

/** `Intl` accepts these names, but lists the zones under older ones. */
const RENAMED = ["Asia/Kolkata", "Asia/Kathmandu", "Asia/Ho_Chi_Minh", "Asia/Yangon", "Europe/Kyiv"];
const OFFSET = /^(?:utc|gmt)(?:_?([+-])_?(\d\d?)(?::?(\d\d))?)?$/;
/** IANA names only whole hours, but these places keep their offset all year. */
const PART_HOURS: Record<string, string> = {
  "-9:30": "Pacific/Marquesas",
  "+3:30": "Asia/Tehran",
  "+4:30": "Asia/Kabul",
  "+5:30": "Asia/Kolkata",
  "+5:45": "Asia/Kathmandu",
  "+6:30": "Asia/Yangon",
  "+8:45": "Australia/Eucla",
  "+9:30": "Australia/Darwin",
};

const spelling = (text: string) =>
  text
    .normalize("NFKD")
    .replaceAll(/\p{M}/gu, "")
    .replace("−", "-")
    .trim()
    .toLowerCase()
    .replaceAll(/\s+/g, "_");

/** The zones whose names contain `text`, so that "new york" finds America/New_York. */
export function matchTimeZones(text: string): string[] {
  const wanted = spelling(text);
  const fixed = fixedZone(wanted);
  if (fixed) return [describeTimeZone(fixed)];
  const zones = new Set(["UTC", ...RENAMED, ...Intl.supportedValuesOf("timeZone")]);
  return [...zones].filter((zone) => spelling(zone).includes(wanted));
}

/**
 * Gives the IANA name for a name, its city, or an offset such as UTC+2. Abbreviations are refused: "IST" is three
 * zones, and "EST" has no summer.
 */
export function parseTimeZone(text: string): string {
  const wanted = spelling(text);
  const zone =
    fixedZone(wanted) ??
    matchTimeZones(text).find((name) => `/${spelling(name)}`.endsWith(`/${wanted}`)) ??
    (wanted.includes("/") ? canonical(wanted) : undefined);
  if (zone) return zone;
  throw new Failure({
    kind: "input",
    code: "UNKNOWN_TIME_ZONE",
    message: `"${excerpt(text, 60)}" is not a time zone that I know.`,
    suggestion: "Give a large city near you, a name such as Europe/Berlin, or an offset such as UTC+2.",
  });
}

/** IANA's signs are the wrong way round: Etc/GMT-2 is two hours east of Greenwich. */
const opposite = (sign: string) => (sign === "+" ? "-" : "+");

/** A zone as people write it. */
export function describeTimeZone(zone: string): string {
  return zone.replace(/^Etc\/GMT([+-])/, (_, sign: string) => `UTC${opposite(sign)}`);
}

function fixedZone(wanted: string): string | undefined {
  const [isOffset, sign = "+", hours = "0", minutes = "00"] = OFFSET.exec(wanted) ?? [];
  if (!isOffset) return undefined;
  if (minutes !== "00") return PART_HOURS[`${sign}${Number(hours)}:${minutes}`];
  return Number(hours) === 0 ? "UTC" : canonical(`Etc/GMT${opposite(sign)}${Number(hours)}`);
}

function canonical(timeZone: string): string | undefined {
  try {
    return new Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}
