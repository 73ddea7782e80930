import { type APIMessage, type APIUser, MessageType } from "discord-api-types/v10";
import { snowflakeAt } from "../snowflake.ts";

export function makeMessage(
  channelId: string,
  author: APIUser,
  content: string,
  at = new Date(),
): APIMessage {
  return {
    id: snowflakeAt(at),
    channel_id: channelId,
    type: MessageType.Default,
    author,
    content,
    timestamp: at.toISOString(),
    edited_timestamp: null,
    tts: false,
    pinned: false,
    mention_everyone: false,
    mentions: [],
    mention_roles: [],
    attachments: [],
    embeds: [],
  };
}

export interface PageQuery {
  limit: number;
  before?: string;
  after?: string;
  around?: string;
}

/** A channel's messages, oldest first. */
export class History {
  readonly messages: APIMessage[] = [];

  add(message: APIMessage): void {
    this.messages.splice(this.#countBelow(BigInt(message.id)), 0, message);
  }

  get(id: string): APIMessage | undefined {
    const message = this.messages[this.#countBelow(BigInt(id))];
    return message?.id === id ? message : undefined;
  }

  /** Newest first, whichever cursor is given. */
  page({ limit, before, after, around }: PageQuery): APIMessage[] {
    let end = this.messages.length;
    if (before) end = this.#countBelow(BigInt(before));
    if (after) end = this.#countBelow(BigInt(after) + 1n) + limit;
    if (around) end = this.#countBelow(BigInt(around)) + Math.ceil(limit / 2);
    return this.messages.slice(Math.max(0, end - limit), end).reverse();
  }

  #countBelow(id: bigint): number {
    let [low, high] = [0, this.messages.length];
    // New messages, the common case, go at the end.
    if (high === 0 || BigInt(this.messages[high - 1]!.id) < id) return high;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (BigInt(this.messages[middle]!.id) < id) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
