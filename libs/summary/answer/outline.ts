import { isRecord } from "../../base/text/index.ts";

const MARKERS = /^\[?m\d+\]?(?:[,; –-]{0,3}\[?m\d+\]?)*$/i;
const CITATION_KEY = /cit|source|ref|marker|evidence|message/i;
/** Numbers may be anything, so they are taken for citations only under a key that leaves no doubt. */
const NUMBERED_CITATIONS_KEY = /^(?:citations|sources|references|refs)$/i;

/** Writes parsed JSON as a Markdown outline: keys become labels, and lists become bullets. */
export function describeData(data: unknown): string {
  if (!isRecord(data)) return bulletsOf(data).join("\n");
  const { fields, citations } = fieldsOf(data);
  const sections = fields.map(([key, value]) => {
    const inline = inlineOf(value);
    if (inline === undefined) return [`**${labelOf(key)}**`, ...bulletsOf(value)].join("\n");
    return `**${labelOf(key)}:** ${inline}`;
  });
  return `${sections.join("\n\n")}${citations}`;
}

function bulletsOf(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(itemOf);
  if (!isRecord(value)) return value == null ? [] : [`- ${inlineOf(value)}`];
  const { fields, citations } = fieldsOf(value);
  const [first = "", ...rest] = fields.flatMap(fieldOf);
  return [first + citations, ...rest].filter(Boolean);
}

/** An object in a list is one point: its first field says what it is, and the others are details. */
function itemOf(item: unknown): string[] {
  if (!isRecord(item)) return bulletsOf(item);
  const { fields, citations } = fieldsOf(item);
  const [lead, ...details] = fields;
  if (typeof lead?.[1] !== "string") return bulletsOf(item);
  return [`- ${lead[1]}${citations}`, ...indented(details.flatMap(fieldOf))];
}

function fieldOf([key, value]: [string, unknown]): string[] {
  const inline = inlineOf(value);
  if (inline !== undefined) return [`- ${labelOf(key)}: ${inline}`];
  return [`- ${labelOf(key)}:`, ...indented(bulletsOf(value))];
}

/** Takes out the fields that hold nothing, and those that only cite messages, which belong after the claim. */
function fieldsOf(record: Record<string, unknown>): { fields: [string, unknown][]; citations: string } {
  const entries = Object.entries(record).filter(([, value]) => value !== null && value !== "");
  const cites = ([key, value]: [string, unknown]) =>
    (CITATION_KEY.test(key) &&
      [value].flat().every((item) => typeof item === "string" && MARKERS.test(item))) ||
    (NUMBERED_CITATIONS_KEY.test(key) && Array.isArray(value) && value.every(Number.isInteger));
  const markers = entries.filter(cites).flatMap(([, value]) => [value].flat());
  return {
    fields: entries.filter((entry) => !cites(entry)),
    citations: markers.length > 0 ? ` [${markers.join(", ").replaceAll(/[[\]]/g, "")}]` : "",
  };
}

/** Undefined for a value that needs lines of its own. */
function inlineOf(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  if (typeof value === "number") return String(value);
  if (typeof value === "boolean") return value ? "yes" : "no";
  return Object.keys(value ?? {}).length === 0 ? "none" : undefined;
}

/** `action_items` and `actionItems` become "Action items". */
function labelOf(key: string): string {
  const words = key
    .replaceAll("_", " ")
    .replaceAll(/(?<=[a-z])[A-Z](?=[a-z])/g, (c) => ` ${c.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}

function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
