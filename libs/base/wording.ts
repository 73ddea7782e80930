// How numbers and long texts are put to people. It imports nothing, so that the extension can bundle it.

let graphemes: Intl.Segmenter | undefined;

/** A whole number, with commas. `toLocaleString` would load ICU's data, which slows a command's start. */
export function formatNumber(number: number): string {
  return String(Math.round(number)).replaceAll(/\B(?=(?:\d{3})+$)/g, ",");
}

export function count(number: number, one: string, many = `${one}s`): string {
  return `${formatNumber(number)} ${number === 1 ? one : many}`;
}

/** Keeps two digits of a fraction of a cent, which is what most calls cost. */
export function describeCost(usd: number | null): string {
  if (usd === null) return "price unknown";
  if (usd > 0 && usd < 0.000001) return "under $0.000001";
  const rounded = Number(usd.toPrecision(2));
  return `$${rounded > 0 && rounded < 0.1 ? rounded : usd.toFixed(2)}`;
}

export const percent = (share: number) => `${Math.round(100 * share)}%`;

/** To the minute, for a reader whose own zone isn't known. */
export const formatUtc = (time: Date) => `${time.toISOString().slice(0, 16).replace("T", " ")} UTC`;

export const shortCommit = (commit: string) => commit.slice(0, 7);

/** The last position, up to `index`, that is between two characters as people see them. */
export function characterBoundary(text: string, index: number): number {
  // Segmenting is slow, and two plain letters are never one character.
  if (/^[ -~]{2}$/.test(text.slice(index - 1, index + 1))) return index;
  graphemes ??= new Intl.Segmenter(undefined, { granularity: "grapheme" });
  return graphemes.segment(text).containing(index)?.index ?? text.length;
}

/** At most `maxLength` code units, the ellipsis included. */
export function clip(text: string, maxLength: number): string {
  return text.length <= maxLength ? text : `${text.slice(0, characterBoundary(text, maxLength - 1))}…`;
}
