import { randomUUID } from "node:crypto";
import { z } from "zod";
import { type Cluster, defineTopic } from "../cluster/index.ts";
import { snowflake } from "./snowflakes.ts";

// A shard can ask Discord for 100 members at once, outside the limit on requests. Other processes have no
// shard, so they ask whichever gateway holds the guild's.

export const MEMBERS_AT_ONCE = 100;
/** Leaves room for the envelope in an event's 7 KB. */
const MAX_ANSWER_BYTES = 6000;

const query = z.object({
  id: z.string(),
  guildId: snowflake,
  userIds: z.array(snowflake).min(1).max(MEMBERS_AT_ONCE),
  /** Roles are bulky, and only a permission check needs them. */
  withRoles: z.boolean(),
});

/** Someone who has left has no name and no roles, which is how they would come back. */
const foundMember = z.object({
  id: snowflake,
  nickname: z.string().optional(),
  name: z.string().optional(),
  roleIds: z.array(snowflake).default([]),
  isBot: z.boolean().optional(),
});

const queries = defineTopic({ name: "members-query", payload: query });
/** A long answer comes in parts, and one with no members is a refusal. */
const answers = defineTopic({
  name: "members-answer",
  payload: z.object({ id: z.string(), members: z.array(foundMember) }),
});

export type MemberQuery = Omit<z.output<typeof query>, "id">;
export type FoundMember = z.output<typeof foundMember>;

/** Resolves within `waitMs` to the members that a gateway has found, which are none if it is away or busy. */
export async function askForMembers(
  { events }: Pick<Cluster, "events">,
  asked: MemberQuery,
  waitMs: number,
): Promise<FoundMember[]> {
  const id = randomUUID();
  const found = new Map<string, FoundMember>();
  let finish = () => {};
  const finished = new Promise<void>((resolve) => (finish = resolve));
  const unsubscribe = await events.subscribe(answers, {
    onEvent(answer) {
      if (answer.id !== id) return;
      for (const member of answer.members) found.set(member.id, member);
      if (answer.members.length === 0 || asked.userIds.every((userId) => found.has(userId))) finish();
    },
  });

  const timer = setTimeout(finish, waitMs);
  // Not awaited: a store that is away must not lengthen the wait.
  void events.publish(queries, { ...asked, id });
  await finished;
  clearTimeout(timer);
  unsubscribe();
  return [...found.values()];
}

/** The gateway's side. `find` gives undefined for another gateway's guild, and must not reject. */
export function serveMembers(
  { events }: Pick<Cluster, "events">,
  find: (query: MemberQuery) => Promise<FoundMember[] | undefined>,
): Promise<() => void> {
  async function answer({ id, ...asked }: z.output<typeof query>): Promise<void> {
    const found = await find(asked);
    if (found) await Promise.all(inParts(found).map((members) => events.publish(answers, { id, members })));
  }
  return events.subscribe(queries, { onEvent: (asked) => void answer(asked) });
}

function inParts(members: FoundMember[]): FoundMember[][] {
  if (members.length <= 1 || Buffer.byteLength(JSON.stringify(members)) <= MAX_ANSWER_BYTES) return [members];
  const half = Math.ceil(members.length / 2);
  return [...inParts(members.slice(0, half)), ...inParts(members.slice(half))];
}
