import type { APIMessage } from "discord.js";
import { LRUCache } from "lru-cache";
import { upTo } from "../../base/cache.ts";
import { HOUR_MS } from "../../base/durations.ts";
import { type Discord, MEMBERS_AT_ONCE } from "../../discord/index.ts";
import { isConversation } from "../../transcript/index.ts";

/** For one summary, the most active authors first. Each hundred takes one of a shard's events. */
const MAX_LOOKUPS = 1000;
/** A gateway that is away, or of a release that doesn't look members up, never answers. */
const WAIT_MS = 1500;
/** After so many waits in vain, one after another, summaries stop waiting until a gateway answers again. */
const MAX_SILENCES = 3;
const NO_NICKNAME = "";

/** History has no nicknames. Authors whose nicknames can't be had in time go by their display names. */
export function nicknameFinder(discord: Discord) {
  const nicknames = new LRUCache<string, string>({ ...upTo(100_000), ttl: HOUR_MS });
  let silences = 0;

  async function lookUp(guildId: string, userIds: string[]): Promise<void> {
    const started = performance.now();
    const members = await discord.members({ guildId, userIds, withRoles: false }, WAIT_MS);
    // A refusal is empty too, but comes at once.
    silences = members.length === 0 && performance.now() - started > WAIT_MS / 2 ? silences + 1 : 0;
    for (const { id, nickname = NO_NICKNAME } of members) nicknames.set(`${guildId}/${id}`, nickname);
  }

  return async function findNicknames(guildId: string, messages: APIMessage[], ignored: ReadonlySet<string>) {
    const keyOf = (userId: string) => `${guildId}/${userId}`;
    const authorIds = mostActiveFirst(messages, ignored);
    const unknown = authorIds.filter((userId) => !nicknames.has(keyOf(userId))).slice(0, MAX_LOOKUPS);

    const lookups = [];
    while (unknown.length > 0) lookups.push(lookUp(guildId, unknown.splice(0, MEMBERS_AT_ONCE)));
    const all = Promise.all(lookups);
    if (silences < MAX_SILENCES) await all;
    else all.catch(() => {});
    return new Map(authorIds.map((userId) => [userId, nicknames.get(keyOf(userId)) ?? NO_NICKNAME]));
  };
}

function mostActiveFirst(messages: APIMessage[], ignored: ReadonlySet<string>): string[] {
  const counts = new Map<string, number>();
  for (const { author, webhook_id } of messages.filter(isConversation)) {
    if (webhook_id || author.bot || ignored.has(author.id)) continue;
    counts.set(author.id, (counts.get(author.id) ?? 0) + 1);
  }
  return [...counts].sort(([, a], [, b]) => b - a).map(([id]) => id);
}
