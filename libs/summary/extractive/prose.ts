import type { Link } from "./types.ts";

/** Discord's own limit. It bounds the work on a message from anywhere else. */
const MAX_CHARACTERS = 4000;
const MAX_SENTENCES = 60;

const CODE_BLOCK = /```[^]*?(```|$)/g;
const SPOILER = /\|\|[^]+?\|\|/g;
const SPOILER_OR_CODE = /(\|\|[^]+?\|\|)|```[^]*?```|`[^`\n]*`|\\\|/g;
const MASKED_LINK = /\[([^[\]\n]{1,200})\]\(<?(https?:\/\/[^\s>)]+)>?\)/g;
const LINK = /<?(https?:\/\/[!#-;=?-[\]_a-z~\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}]+)>?/gu;
const EMPHASIS = /(?<![\p{L}\p{N}])(\*{1,3}|_{1,2}|`)(?=\S)([^\n*`]{1,300}?)(?<=\S)\1(?![\p{L}\p{N}])/gu;
const CUSTOM_EMOJI = /(?<!\S):[a-z_]\w{1,31}:(?!\S)/gi;

/** Someone else's words, and what came attached to the message. */
const NOT_SAID = /^(>|\((attachment|sticker|embed)\b|["“].*["”]$)/;
const LINE_PREFIX = /^(#{1,3} |-# |[-*•] |\d{1,2}[.)] |\(forwarded\) )/;

/** Bots and webhooks often say everything in an embed. */
const ONLY_AN_EMBED = /^\(embed: (?!image\))(.*)\)/;
const PREVIEW = /\n\(embed: (?!image\)|https?:)(.{1,300})\)/;

/** Words after which a sentence would hang in the air without its address. */
const LEADS_TO_LINK = /\b(see|at|on|in|from|to|out|via|under|is|and|or) $|\($/i;

const ABBREVIATION = /(^|[\s(.])(\p{L}|mrs?|ms|dr|prof|st|vs|cf|fig|col|nr|vol|pp|ca|approx)\.\s*$/iu;
const MAY_HOLD_SEVERAL = /\p{Sentence_Terminal}./u;
const MAX_ASIDE = 300;

const sentenceBreaks = new Intl.Segmenter("und", { granularity: "sentence" });

/**
 * Bars in code or after a backslash open no spoiler, so they mustn't pair with those of one that follows. Readers of
 * Markdown differ on that, so what is left between bars is hidden too. Call this before cutting a text.
 */
function hideSpoilers(text: string): string {
  if (!text.includes("||")) return text;
  return text
    .replace(SPOILER_OR_CODE, (match, spoiler?: string) => (spoiler ? "(spoiler)" : match))
    .replace(SPOILER, "(spoiler)");
}

/** All that a message shows, on one line: its code, addresses and attachments may be just what was asked for. */
export const readWhole = (text: string) =>
  hideSpoilers(text)
    .slice(0, MAX_CHARACTERS)
    .replace(/```(\w*\n)?/g, " ")
    .replace(EMPHASIS, "$2")
    .replace(/\s+/g, " ")
    .trim();

/** What a message says in its author's own words, without markup, and the addresses that it shares. */
export function readProse(written: string): { sentences: string[]; links: Link[]; preview?: string } {
  const text = hideSpoilers(written).slice(0, MAX_CHARACTERS);
  const lines = text
    .replace(ONLY_AN_EMBED, "$1")
    .replace(CODE_BLOCK, "\n")
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => !NOT_SAID.test(line));

  const sentences: string[] = [];
  const links: Link[] = [];
  for (const line of lines) {
    if (sentences.length >= MAX_SENTENCES) break;
    const { words, urls } = takeLinks(line.replace(LINE_PREFIX, ""));
    const plain = words.replace(EMPHASIS, "$2").replace(CUSTOM_EMOJI, "").replace(/\s+/g, " ");
    const said = splitSentences(plain.trim());
    for (const url of urls) {
      const inside = said.findIndex((sentence) => sentence.includes(hostOf(url)));
      links.push({ url, sentence: sentences.length + (inside < 0 ? said.length - 1 : inside) });
    }
    sentences.push(...said);
  }
  return { sentences, links, preview: PREVIEW.exec(text)?.[1] };
}

export const hostOf = (url: string) => new URL(url).hostname.replace(/^www\./, "");

/** An address at either end of a line is dropped, and one inside a sentence leaves its host to stand for it. */
function takeLinks(line: string): { words: string; urls: string[] } {
  const urls: string[] = [];
  if (!line.includes("://")) return { words: line, urls };
  const words = line
    .replace(MASKED_LINK, (_, label: string, url: string) => {
      if (URL.canParse(url)) urls.push(url);
      return label;
    })
    .replace(LINK, (match, found: string, offset: number, whole: string) => {
      const url = trimLink(found);
      if (!URL.canParse(url)) return "";
      urls.push(url);
      const isAtAnEnd =
        offset === 0 ||
        (offset + match.length === whole.length && !LEADS_TO_LINK.test(whole.slice(0, offset)));
      return isAtAnEnd ? "" : hostOf(url) + found.slice(url.length);
    });
  return { words: words.replace(/^[\s:–-]+|[\s:：–-]{1,8}$/g, ""), urls };
}

/** Punctuation after an address belongs to the sentence, but Wikipedia's titles may end in a bracket. */
function trimLink(link: string): string {
  const trimmed = link.replace(/[.,;:!?'*\]]{1,8}$/, "");
  return trimmed.includes("(") ? trimmed : trimmed.replace(/[.,]?\)$/, "");
}

export function splitSentences(line: string): string[] {
  if (!MAY_HOLD_SEVERAL.test(line)) return line ? [line] : [];
  const sentences: string[] = [];
  let pending = "";
  for (const { segment } of sentenceBreaks.segment(line)) {
    pending += segment;
    const isInAside = pending.length < MAX_ASIDE && /(?<![:;])\([^)]*$/.test(pending);
    if (isInAside || ABBREVIATION.test(segment.slice(-12))) continue;
    sentences.push(pending.trim());
    pending = "";
    if (sentences.length === MAX_SENTENCES) break;
  }
  return pending ? [...sentences, pending.trim()] : sentences;
}
