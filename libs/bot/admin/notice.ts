import { formatUtc } from "../../base/wording.ts";
import { type Card, type Tone, toneOf } from "./card.ts";

/** A card, for the dashboard. */
export interface Notice {
  tone: Tone;
  title: string;
  lines: string[];
  files: { name: string; base64: string }[];
}

/** Its lines are still Markdown: see `plainText`. */
export function noticeOf(card: Card): Notice {
  const { title = "", description = "" } = card.embeds[0] ?? {};
  const files = card.files.map(({ name, data }) => ({ name, base64: Buffer.from(data).toString("base64") }));
  return { tone: toneOf(card), title, lines: description.split("\n"), files };
}

const MARKUP =
  /\\(?<escaped>.)|<(?<mark>#|@&?)(?<id>\d+)>|<t:(?<seconds>\d+):\w>|\]\(https?:[^)]*\)|\*\*|[`[]|^- /gs;
const UNKNOWN: Record<string, string> = { "#": "a hidden channel", "@&": "a deleted role" };

/** A line of the bot's Markdown as plain text. `names` holds only those that its reader may know, by id. */
export function plainText(line: string, names: ReadonlyMap<string, string>): string {
  return line.replaceAll(MARKUP, (...match) => {
    const { escaped, mark, id = "", seconds } = match.at(-1) as Record<string, string | undefined>;
    if (seconds) return formatUtc(new Date(Number(seconds) * 1000));
    if (!mark) return escaped ?? "";
    return names.has(id) ? `${mark[0]}${names.get(id)}` : (UNKNOWN[mark] ?? `member ${id}`);
  });
}

export interface Span {
  text: string;
  style?: "code" | "strong";
}

const STYLED = /\\.|`(?<code>[^`]+)`|\*\*(?<strong>(?:\\.|[^\\*])+)\*\*/gs;

/** The same, but keeping the code and bold type that set names and commands apart from the sentence around them. */
export function styledText(line: string, names: ReadonlyMap<string, string>): Span[] {
  const spans: Span[] = line.startsWith("- ") ? [{ text: "• " }] : [];
  let end = 0;
  for (const { 0: whole, index, groups: { code, strong } = {} } of line.matchAll(STYLED)) {
    if (!code && !strong) continue;
    const styled: Span = { text: plainText(whole, names), style: code ? "code" : "strong" };
    spans.push({ text: plainText(line.slice(end, index), names) }, styled);
    end = index + whole.length;
  }
  return [...spans, { text: plainText(line.slice(end), names) }];
}
