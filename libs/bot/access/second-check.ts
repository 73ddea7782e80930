import { MessageFlags } from "discord.js";
import { LRUCache } from "lru-cache";
import { z } from "zod";
import { upTo } from "../../base/cache.ts";
import { Failure } from "../../base/failure.ts";
import { type Cluster, defineTopic } from "../../cluster/index.ts";
import { compareIds, type Discord, snowflake, timeOf } from "../../discord/index.ts";
import type { SummarizeRequest } from "../requests/index.ts";
import { memberFinder } from "./audience.ts";
import { decideAccess } from "./decide.ts";

/** After this long a request is checked again, announced change or not: no gateway hears of a member's new roles. */
export const LONG_WAIT_MS = 30_000;

/** A guild's roles or channels changed after this interaction, and all before it, had been checked. */
export const permissionsChanged = defineTopic({
  name: "permissions-changed",
  payload: z.object({ guildId: snowflake, afterInteractionId: snowflake }),
});

type Request = Pick<SummarizeRequest, "interactionId" | "askerId" | "reply" | "subject">;

export type AccessWatch = Awaited<ReturnType<typeof watchAccess>>;

/** The check before delivery. It costs three requests or more, so it is made only when the first may be stale. */
export async function watchAccess({ events }: Pick<Cluster, "events">, discord: Discord) {
  const changes = new LRUCache<string, string>({ ...upTo(10_000), ttl: LONG_WAIT_MS });
  const close = await events.subscribe(permissionsChanged, {
    onEvent: ({ guildId, afterInteractionId }) => changes.set(guildId, afterInteractionId),
  });

  return {
    close,
    /** Throws a `Failure` if the answer to this request must now be withheld. */
    async confirm(request: Request): Promise<void> {
      const { interactionId, subject } = request;
      const hasChanged = compareIds(interactionId, changes.get(subject.guild.id) ?? "0") <= 0;
      const isOld = Date.now() - timeOf(interactionId).getTime() >= LONG_WAIT_MS;
      if (!hasChanged && !isOld) return;
      // The reply itself says where it is and who sees it, whichever release queued the request.
      const { channel_id: hereId, flags = 0 } = await discord.readReply(request.reply);
      const wantsPublic = !(flags & MessageFlags.Ephemeral);
      await confirmReadable(discord, request.askerId, subject, { hereId, wantsPublic });
    },
  };
}

/** Asks Discord whether the subject may still be shown to the asker, by default in a DM. Throws a `Failure` if not. */
export async function confirmReadable(
  discord: Discord,
  askerId: string,
  subject: Request["subject"],
  { hereId, wantsPublic = false }: { hereId?: string; wantsPublic?: boolean } = {},
): Promise<void> {
  const [guild, asker] = await Promise.all([
    discord.guild(subject.guild.id),
    discord.member(subject.guild.id, askerId),
  ]);
  const chosen = await Promise.all(subject.sources.map(({ id }) => discord.channel(id, guild)));
  if (!asker || !chosen.every((channel) => channel !== undefined)) throw noLongerReadable();
  const here =
    chosen.find(({ id }) => id === hereId) ?? (hereId ? await discord.channel(hereId, guild) : undefined);

  const findMembers = memberFinder(discord, guild.id);
  // The bot has done its reading, so only the asker's access matters now.
  const asking = { guild, asker, bot: asker, chosen, channels: [], here, wantsPublic, findMembers };
  const { isPublic, invitations } = await decideAccess({ ...asking, isAdmin: false }).catch(
    (error: unknown) => {
      throw error instanceof Failure && error.kind === "policy" ? noLongerReadable() : error;
    },
  );
  for (const { id } of invitations)
    if (!(await discord.isThreadMember(id, askerId))) throw noLongerReadable();
  if (wantsPublic && !isPublic) throw noLongerPublic();
}

// These may be shown in public, so they name no channel, role or member.

function noLongerReadable(): Failure {
  return new Failure({
    kind: "policy",
    code: "ACCESS_CHANGED",
    message:
      "I withheld the answer: permissions changed while you waited, and you or I can no longer read all that it covers.",
    suggestion: "Ask again.",
  });
}

function noLongerPublic(): Failure {
  return new Failure({
    kind: "policy",
    code: "ACCESS_CHANGED",
    message:
      "I withheld the answer: permissions changed while you waited, and not everyone here can still read what it covers.",
    suggestion: "Ask again, and I will answer you privately.",
  });
}
