import { Failure } from "../../base/failure.ts";

/** `Intl` accepts these names, but lists the zones under older ones. */
const RENAMED = ["Asia/Kolkata", "Asia/Kathmandu", "Asia/Ho_Chi_Minh", "Asia/Yangon", "Europe/Kyiv"];

const spelling = (text: string) => text.trim().toLowerCase().replaceAll(" ", "_");

/** The zones whose names contain `text`, so that "new york" finds America/New_York. */
export function matchTimeZones(text: string): string[] {
  const zones = new Set(["UTC", ...RENAMED, ...Intl.supportedValuesOf("timeZone")]);
  const wanted = spelling(text);
  return [...zones].filter((zone) => spelling(zone).includes(wanted));
}

/** Takes an IANA name or its city. Abbreviations are refused: "IST" is three zones, and "EST" has no summer. */
export function parseTimeZone(text: string): string {
  const wanted = spelling(text);
  const listed = matchTimeZones(text).find((zone) => `/${spelling(zone)}`.endsWith(`/${wanted}`));
  const zone = listed ?? (wanted.includes("/") ? canonical(wanted) : undefined);
  if (zone) return zone;
  throw new Failure({
    kind: "input",
    code: "UNKNOWN_TIME_ZONE",
    message: `"${text}" is not a time zone that I know.`,
    suggestion: "Start typing a large city near you, and pick a name such as Europe/Berlin from the list.",
  });
}

function canonical(timeZone: string): string | undefined {
  try {
    return new Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}
