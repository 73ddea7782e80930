import { formatTime, type Message } from "../../transcript/index.ts";
import type { Conversation } from "../conversation.ts";
import { CITATION, PARENTHESIZED_CITATION } from "../markers.ts";

/** Citations that stand together back one claim. */
const runOf = (citation: string) => `${citation}(?: ?(?:[,;–—-]|and)? ?${citation}){0,99}`;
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
    const references = new Map<string, Message[]>();
    for (const [, from, to = from] of run.matchAll(REFERENCE)) {
      const ends = [...new Set([from, to])].flatMap(
        (end) => this.#conversation.messages[Number(end) - 1] ?? [],
      );
      if (ends.length > 0) references.set(`${from}-${to}`, ends);
    }
    if (references.size === 0) {
      this.flaggedCount++;
      return FLAG;
    }
    const kept = [...references.values()].slice(0, MAX_REFERENCES);
    const links = kept.map((ends) => ends.map((message) => this.#linkTo(message)).join("–"));
    return [...new Set(links)].join(" ");
  }

  #linkTo(message: Message): string {
    const address = this.#conversation.jumpLinkTo(message);
    if (!address) return `[${formatTime(message.time)}]`;
    const number = this.#numbers.get(message) ?? this.#numbers.size + 1;
    this.#numbers.set(message, number);
    return `[[${number}]](${address})`;
  }
}
