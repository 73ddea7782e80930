import { formatTime, type Message } from "../../transcript/index.ts";
import type { Conversation } from "../conversation.ts";
import { CITATION, PARENTHESIZED_CITATION } from "../markers.ts";

/** Citations that stand together back one claim. */
const runOf = (citation: string) => `${citation}(?: ?(?:(?:[,;–—-]|and) ?)?${citation}){0,99}`;
const BRACKETED_RUN = new RegExp(runOf(CITATION), "gi");
const PARENTHESIZED_RUN = new RegExp(runOf(PARENTHESIZED_CITATION), "g");
/** A number, or the two ends of a range. */
const REFERENCE = /(\d+)(?:[\\\]】) ]*(?:[–—-]|\.\.\.?|to)[\\[【( ]*m?(\d+))?/gi;

/** Each link takes about 95 of the characters that Discord allows a message. */
const MAX_REFERENCES = 5;
const FLAG = "⚠️ (source not found)";

/** Links the citations of one answer, numbering messages in the order in which they are first cited. */
export class Citations {
  /** The claims none of whose citations exist. */
  flaggedCount = 0;
  readonly #conversation: Conversation;
  readonly #run: RegExp;
  readonly #numbers = new Map<Message, number>();

  constructor(conversation: Conversation, answer: string) {
    this.#conversation = conversation;
    this.#run = answer.search(BRACKETED_RUN) >= 0 ? BRACKETED_RUN : PARENTHESIZED_RUN;
  }

  link(prose: string): string {
    return prose.replaceAll(this.#run, (run: string, offset: number) => {
      // Straight after a "!" or a "]", a link would be read as something else.
      const gap = /[^\s(]/.test(prose.charAt(offset - 1)) ? " " : "";
      return gap + this.#linkRun(run);
    });
  }

  #linkRun(run: string): string {
    const links = new Set<string>();
    for (const [, from, to] of run.matchAll(REFERENCE)) {
      const first = this.#linkTo(from);
      const last = this.#linkTo(to);
      const link = first && last && first !== last ? `${first}–${last}` : (first ?? last);
      if (link) links.add(link);
      if (links.size === MAX_REFERENCES) break;
    }
    if (links.size > 0) return [...links].join(" ");
    this.flaggedCount++;
    return FLAG;
  }

  #linkTo(markerNumber = "0"): string | undefined {
    const message = this.#conversation.messages[Number(markerNumber) - 1];
    if (!message) return undefined;
    const address = this.#conversation.jumpLinkTo(message);
    if (!address) return `[${formatTime(message.time)}]`;
    const number = this.#numbers.get(message) ?? this.#numbers.size + 1;
    this.#numbers.set(message, number);
    return `[[${number}]](${address})`;
  }
}
