/** Discord's own limit. It bounds the work on a message from any other source. */
const MAX_CHARACTERS = 4000;

const CODE_BLOCK = /```[^]*?(```|$)/g;
const SPOILER = /\|\|[^]+?\|\|/g;
const MASKED_LINK = /\[([^[\]\n]{1,200})\]\(<?(https?:\/\/[^\s>)]+)>?\)/g;
const LINK = /<?(https?:\/\/[!#-;=?-[\]_a-z~\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}]+)>?/gu;
const EMPHASIS = /(?<![\p{L}\p{N}])(\*{1,3}|_{1,2}|`)(?=\S)([^\n*`]{1,300}?)(?<=\S)\1(?![\p{L}\p{N}])/gu;
const CUSTOM_EMOJI = /(?<!\S):[a-z_]\w{1,31}:(?!\S)/gi;

/** Someone else's words, and what came attached to the message. */
const NOT_SAID = /^(>|\((attachment|sticker|embed|replying to)\b|["“].*["”]$)/;
const LINE_PREFIX = /^(#{1,3} |-# |[-*•] |\d{1,2}[.)] |\(forwarded\) )/;

const ABBREVIATION =
  /(^|[\s(.])(\p{Lu}|mrs?|ms|dr|prof|st|vs|cf|e\.g|i\.e|fig|no|nr|vol|pp?|ca?|approx)\.\s*$/iu;
const MAY_HOLD_SEVERAL = /\p{Sentence_Terminal}./u;

const sentenceBreaks = new Intl.Segmenter("und", { granularity: "sentence" });

/** What a message says in its author's own words, without markup, and the addresses that it shares. */
export function readProse(text: string): { sentences: string[]; links: string[] } {
  const links: string[] = [];
  const lines = text
    .slice(0, MAX_CHARACTERS)
    .replace(CODE_BLOCK, "\n")
    .replace(SPOILER, "(spoiler)")
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => !NOT_SAID.test(line));

  const sentences = lines.flatMap((line) => {
    const plain = withoutLinks(line.replace(LINE_PREFIX, ""), links)
      .replace(EMPHASIS, "$2")
      .replace(CUSTOM_EMOJI, "")
      .replace(/\s+/g, " ");
    return splitSentences(plain.trim());
  });
  return { sentences, links };
}

/** An address at the end of a line is dropped, and one inside a sentence leaves its host to stand for it. */
function withoutLinks(line: string, links: string[]): string {
  if (!line.includes("://")) return line;
  return line
    .replace(MASKED_LINK, (_, label: string, link: string) => {
      links.push(link);
      return label;
    })
    .replace(LINK, (match, found: string, offset: number, whole: string) => {
      const link = trimLink(found);
      if (!URL.canParse(link)) return "";
      links.push(link);
      const isLast = offset + match.length === whole.length;
      return isLast ? "" : new URL(link).hostname.replace(/^www\./, "") + found.slice(link.length);
    })
    .replace(/[\s:：–-]{1,8}$/, "");
}

/** Punctuation after an address belongs to the sentence, but Wikipedia's titles may end in a bracket. */
function trimLink(link: string): string {
  const trimmed = link.replace(/[.,;:!?'*\]]{1,8}$/, "");
  return trimmed.includes("(") ? trimmed : trimmed.replace(/[.,]?\)$/, "");
}

function splitSentences(line: string): string[] {
  if (!MAY_HOLD_SEVERAL.test(line)) return line ? [line] : [];
  const sentences: string[] = [];
  let pending = "";
  for (const { segment } of sentenceBreaks.segment(line)) {
    pending += segment;
    if (ABBREVIATION.test(segment.slice(-12))) continue;
    sentences.push(pending.trim());
    pending = "";
  }
  return pending ? [...sentences, pending.trim()] : sentences;
}
