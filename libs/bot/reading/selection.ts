import { type APIMessage, MessageType } from "discord.js";
import { compareIds } from "../../discord/index.ts";
import { isConversation } from "../../transcript/index.ts";
import type { Range } from "../requests/index.ts";

const newestFirst = (a: APIMessage, b: APIMessage) => compareIds(b.id, a.id);
/** It bears a member's name, but they didn't post it. */
const isAlert = ({ type }: APIMessage) => type === MessageType.AutoModerationAction;

/**
 * The newest messages of a range, gathered from any number of channels in any order. Its floor rises as it
 * fills, which tells each channel's reader when to stop.
 */
export class Selection {
  readonly #range: Range;
  readonly #botId: string;
  readonly #capacity: number;
  #floor: string;
  #conversation: APIMessage[] = [];
  /** Notices and the bot's own messages, which don't count towards the limit. */
  readonly #others: APIMessage[] = [];
  #foundAuthor = false;

  constructor(range: Range, botId: string) {
    this.#range = range;
    this.#botId = botId;
    this.#floor = range.after ?? "0";
    // One message more than the limit is the proof that a range is too long.
    this.#capacity = range.limit + (this.hasStart ? 1 : 0);
  }

  get hasStart(): boolean {
    return this.#range.after !== undefined || this.#range.afterAuthor !== undefined;
  }

  /** No message with a lower id can still be selected. */
  get floor(): string {
    return this.#floor;
  }

  get size(): number {
    return this.#conversation.length;
  }

  /** How many notices, and messages of the bot's own, have been passed over. */
  get skipped(): number {
    return this.#others.length;
  }

  reaches(id: string): boolean {
    return compareIds(id, this.#floor) >= 0;
  }

  /** Returns how many of the page's messages are conversation. */
  add(page: readonly APIMessage[]): number {
    const sizeBefore = this.size;
    for (const message of page) {
      if (!this.reaches(message.id)) continue;
      if (!isConversation(message) || message.author.id === this.#botId) {
        this.#others.push(message);
      } else if (message.author.id === this.#range.afterAuthor && !isAlert(message)) {
        this.#foundAuthor = true;
        this.#floor = String(BigInt(message.id) + 1n);
      } else {
        this.#conversation.push(message);
      }
    }
    const added = this.size - sizeBefore;
    if (this.size >= this.#capacity) this.#dropOldest();
    return added;
  }

  #dropOldest(): void {
    this.#conversation = this.#selected(this.#conversation).sort(newestFirst).slice(0, this.#capacity);
    this.#floor = this.#conversation[this.#capacity - 1]?.id ?? this.#floor;
  }

  #selected(messages: APIMessage[]): APIMessage[] {
    return messages.filter(({ id }) => this.reaches(id));
  }

  /** What is selected so far. */
  result() {
    const conversation = this.#selected(this.#conversation).sort(newestFirst);
    return {
      messages: [...conversation.slice(0, this.#range.limit), ...this.#selected(this.#others)],
      overflowed: conversation.length > this.#range.limit,
      foundAuthor: this.#foundAuthor,
    };
  }
}
