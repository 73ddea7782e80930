import type { PhrasingContent, Root } from "mdast";
import { formatTime } from "../../transcript/index.ts";
import type { Conversation } from "../conversation.ts";
import { type Citation, nodesOf, replaceMatches, replacePhrases, text, wordsOf } from "../markdown/tree.ts";
import { CITATION, hasMarkers, PARENTHESIZED_CITATION, SPACE, THROUGH } from "../markers.ts";
import { flag } from "./points.ts";

/** Citations that stand together back one claim. */
const runOf = (citation: string) =>
  String.raw`${citation}(?:${SPACE}?(?:(?:[,;、，；\p{Pd}]|and)${SPACE}?)?${citation}){0,99}`;
const BRACKETED_RUN = new RegExp(runOf(CITATION), "giu");
const PARENTHESIZED_RUN = new RegExp(runOf(PARENTHESIZED_CITATION), "gu");
const ONLY_CITATIONS = new RegExp(`^${runOf(CITATION)}$`, "iu");
/** A number, or the two ends of a range. */
const REFERENCE = new RegExp(String.raw`(\d+)(?:[\p{Pe}\s]*${THROUGH}[\p{Ps}\s]*m?(\d+))?`, "giu");
const LINE_NUMBERS = /†[^\]】］]*/g;

/** Each link takes about 95 of the characters that Discord allows a message. */
const MAX_REFERENCES = 5;

/** Frees the citations that a model put in code, or made into links to addresses of its own. */
export function undressCitations(tree: Root): void {
  replacePhrases(tree, (phrase) => {
    if (phrase.type !== "inlineCode" && phrase.type !== "link") return undefined;
    const words = wordsOf(phrase);
    const citation = phrase.type === "link" && !words.startsWith("[") ? `[${words}]` : words;
    return ONLY_CITATIONS.test(citation) ? [text(citation)] : undefined;
  });
}

/** Turns markers into citations, numbering messages in the order in which they are first cited. */
export function linkCitations(tree: Root, conversation: Conversation): void {
  const isBracketed = nodesOf(tree).some((node) => node.type === "text" && hasMarkers(node.value));
  const numbers = new Map<number, number>();

  function cite(markerNumber = "0"): Citation | undefined {
    const index = Number(markerNumber) - 1;
    const message = conversation.messages[index];
    if (!message) return undefined;
    const url = conversation.jumpLinkTo(message);
    if (!url)
      return { type: "citation", index, value: `[${formatTime(message.time, conversation.timeZone)}]` };
    if (!numbers.has(index)) numbers.set(index, numbers.size + 1);
    return { type: "citation", index, value: `[${numbers.get(index)}]`, url };
  }

  function citeRun(run: string): PhrasingContent[] {
    const references = new Map<string, PhrasingContent[]>();
    for (const [, from, to] of run.replaceAll(LINE_NUMBERS, "").matchAll(REFERENCE)) {
      const [first, last = first] = [cite(from), cite(to)].filter((end) => end !== undefined);
      if (!first || !last) continue;
      references.set(
        `${first.index}–${last.index}`,
        first.index === last.index ? [first] : [first, text("–"), last],
      );
      if (references.size === MAX_REFERENCES) break;
    }
    if (references.size === 0) return [flag("not-found")];
    return [...references.values()].flatMap((reference) => [text(" "), ...reference]).slice(1);
  }

  replacePhrases(tree, (phrase) => {
    if (phrase.type === "link") return [phrase];
    if (phrase.type !== "text") return undefined;
    return replaceMatches(phrase.value, isBracketed ? BRACKETED_RUN : PARENTHESIZED_RUN, (match) => {
      // In parentheses, a capital makes a name, as in "MacBook（M1）".
      if (match[0].startsWith("（M")) return [text(match[0])];
      const gap = /[^\s(]/.test(phrase.value.charAt(match.index - 1)) ? " " : "";
      return [text(gap), ...citeRun(match[0])];
    });
  });
}
