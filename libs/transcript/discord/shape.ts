import { z } from "zod";

const id = z.coerce.string();
const text = z.string().nullish();
const spoiler = z.boolean().nullish();

const user = z.object({ id, username: z.string(), global_name: text, bot: z.boolean().nullish() });

export const embed = z.object({
  title: text,
  description: text,
  url: text,
  author: z.object({ name: text }).nullish(),
  fields: z.array(z.object({ name: z.string(), value: z.string() })).nullish(),
});

const component = z.object({
  type: z.coerce.number(),
  content: text,
  spoiler,
  file: z.object({ url: z.string() }).nullish(),
  items: z.array(z.object({ description: text, spoiler, media: z.object({ url: z.string() }) })).nullish(),
  get components() {
    return z.array(component).nullish();
  },
});

const poll = z.object({
  question: z.object({ text }),
  answers: z.array(
    z.object({
      answer_id: z.coerce.number(),
      poll_media: z.object({ text, emoji: z.object({ name: text }).nullish() }),
    }),
  ),
  results: z
    .object({
      is_finalized: z.boolean(),
      answer_counts: z.array(z.object({ id: z.coerce.number(), count: z.coerce.number() })),
    })
    .nullish(),
});

/** What a message has in common with the copy of one inside a forward. */
const contents = z.object({
  content: text,
  mentions: z.array(user).nullish(),
  attachments: z.array(z.object({ filename: z.string(), flags: z.coerce.number().nullish() })).nullish(),
  sticker_items: z.array(z.object({ name: z.string() })).nullish(),
  embeds: z.array(embed).nullish(),
  components: z.array(component).nullish(),
  poll: poll.nullish(),
});

const message = contents.extend({
  id,
  channel_id: id.optional(),
  guild_id: text,
  type: z.coerce.number().optional(),
  timestamp: z.string(),
  mention_everyone: z.boolean().nullish().catch(undefined),
  mention_roles: z.array(id).nullish().catch(undefined),
  author: user,
  webhook_id: text,
  application_id: text,
  reactions: z.array(z.object({ count: z.coerce.number() })).nullish(),
  message_reference: z.object({ message_id: text, guild_id: text }).nullish(),
  message_snapshots: z.array(z.object({ message: contents })).nullish(),
});

/** The part of Discord's message object that is read. An `APIMessage` fits it as it is. */
export const discordMessage = message.extend({ referenced_message: message.nullish() });

export type DiscordMessage = z.infer<typeof discordMessage>;
export type DiscordContents = z.infer<typeof contents>;
export type DiscordComponent = z.infer<typeof component>;
export type DiscordPoll = z.infer<typeof poll>;
export type DiscordUser = z.infer<typeof user>;
