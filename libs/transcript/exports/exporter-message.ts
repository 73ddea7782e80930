import { z } from "zod";
import { type Body, describeBody } from "../body.ts";
import { spellOut } from "../discord/markup.ts";
import { isConversation } from "../discord/message.ts";
import { embed } from "../discord/shape.ts";
import type { Channel, Guild } from "../transcript.ts";
import type { Entry } from "./collector.ts";

const text = z.string().nullish();
const id = z.coerce.string().nullish();
const user = z.object({ id, name: z.string(), nickname: text, isBot: z.boolean().nullish() });

const contents = z.object({
  content: z.coerce.string().nullish(),
  attachments: z.array(z.object({ fileName: z.string() })).nullish(),
  stickers: z.array(z.object({ name: z.string() })).nullish(),
  embeds: z.array(embed).nullish(),
});

/** A message in DiscordChatExporter's JSON. Older versions write fewer fields. */
export const exporterMessage = z.object({
  ...contents.shape,
  id,
  type: z.coerce.string().nullish(),
  timestamp: z.string(),
  author: user,
  mentions: z.array(user).nullish(),
  reactions: z.array(z.object({ count: z.coerce.number().catch(1) })).nullish(),
  reference: z.object({ messageId: id }).nullish(),
  forwardedMessage: contents.nullish(),
  interaction: z.object({ name: text }).nullish(),
});

/** What surrounds the messages. It only adds names, so a part that can't be read is done without. */
export const exporterHeader = z.object({
  guild: z.object({ id, name: text }).optional().catch(undefined),
  channel: z
    .object({ id, type: text, name: z.coerce.string(), categoryId: id, category: text, topic: text })
    .optional()
    .catch(undefined),
  messageCount: z.number().optional().catch(undefined),
});

/** The exporter names these types, and writes most others as Discord's number. */
const NOTICE_TYPE = /^(?:Recipient|Call|Channel|GuildMemberJoin|Thread|PollResult)/i;

export function readExporterMessage(message: z.infer<typeof exporterMessage>): Entry["message"] {
  const { author, forwardedMessage } = message;
  const type = message.type?.trim() ?? "";
  if (/^\d+$/.test(type) ? !isConversation({ type: Number(type) }) : NOTICE_TYPE.test(type)) return "system";
  if (author.isBot && message.interaction?.name === "summarize") return "own";

  const body = { ...bodyOf(message), forwarded: forwardedMessage ? bodyOf(forwardedMessage) : undefined };
  // Mentions are names already, unless the export was made with Markdown processing turned off.
  const mentioned = message.mentions?.map((them) => ({
    id: them.id ?? "",
    username: them.nickname || them.name,
  }));
  return {
    id: message.id ?? undefined,
    author: {
      id: author.id ?? undefined,
      name: author.nickname || author.name,
      isBot: author.isBot ?? false,
    },
    text: spellOut(describeBody(body), {}, mentioned),
    replyTo: forwardedMessage ? undefined : (message.reference?.messageId ?? undefined),
    reactions: message.reactions?.reduce((sum, reaction) => sum + reaction.count, 0),
  };
}

export function placeOf({ guild, channel }: z.infer<typeof exporterHeader>): {
  guild?: Guild;
  channel?: Channel;
} {
  // Direct messages are exported under a made-up guild.
  const guildId = guild?.id === "0" ? "@me" : (guild?.id ?? undefined);
  const above = channel?.category ?? undefined;
  return {
    guild: guild && { id: guildId, name: guild.name ?? undefined },
    channel: channel && {
      id: channel.id ?? undefined,
      name: channel.name,
      topic: channel.topic ?? undefined,
      // What the exporter calls a thread's category is its channel.
      ...(above && channel.type?.endsWith("Thread")
        ? { parent: { id: channel.categoryId ?? undefined, name: above } }
        : { category: above }),
    },
  };
}

function bodyOf({ content, attachments, stickers, embeds }: z.infer<typeof contents>): Body {
  return {
    content: content ?? "",
    attachments: attachments?.map((file) => file.fileName),
    stickers: stickers?.map((sticker) => sticker.name),
    embeds: embeds ?? undefined,
  };
}
