import { ChannelType } from "discord.js";
import { Failure } from "../base/failure.ts";
import { type Channel, governingChannel, type Guild, holdsMessages, type Member } from "./guild.ts";
import { missingToRead, type Permission } from "./permissions.ts";

interface Choice {
  guild: Guild;
  chosen: readonly Channel[];
  /** All of the guild's, to find what is in a category. */
  channels: Iterable<Channel>;
  reader: Member;
  bot: Member;
}

/**
 * The channels to read. One that was chosen by name must be readable; a category stands for those of its
 * channels that are, and a note says when that is not all of them.
 */
export function chooseChannels({ guild, chosen, channels, reader, bot }: Choice) {
  const canRead = (member: Member, channel: Channel) => missingToRead(guild, member, channel).length === 0;
  const categories = chosen.filter(({ type }) => type === ChannelType.GuildCategory);
  const named = chosen.filter((channel) => !categories.includes(channel));

  for (const channel of named) {
    // Where Discord hides a channel from the bot, it also hides who else may read it.
    if (!governingChannel(channel).overwrites) throw botCannotRead(undefined, ["View Channel"]);
    if (!canRead(reader, channel)) throw notReadable();
    if (!canRead(bot, channel)) throw botCannotRead(channel.id, missingToRead(guild, bot, channel));
  }

  const inside = categories.length === 0 ? [] : [...channels].filter(isIn(categories));
  const readable = inside.filter((channel) => canRead(reader, channel) && canRead(bot, channel));
  const covered = [...new Map([...named, ...readable].map((channel) => [channel.id, channel])).values()];
  if (covered.length === 0) throw emptyCategory();

  const isPartial = readable.length < inside.length;
  return { covered, notes: isPartial ? ["Channels that the asker or the bot can't read are left out."] : [] };
}

function isIn(categories: Channel[]) {
  return (channel: Channel) =>
    holdsMessages(channel) && categories.some(({ id }) => id === channel.parent?.id);
}

/** Names no channel, since the name may be a secret too. */
export function notReadable(): Failure {
  return new Failure({
    kind: "policy",
    code: "CHANNEL_NOT_READABLE",
    message: "You can't read that channel, so I can't summarize it for you.",
    suggestion: "Choose a channel whose history you can read.",
  });
}

export function botCannotRead(channelId: string | undefined, missing: readonly Permission[]): Failure {
  const permissions = `${missing.join(" and ")} permission${missing.length > 1 ? "s" : ""}`;
  return new Failure({
    kind: "policy",
    code: "BOT_CANNOT_READ",
    message: `I can't read ${channelId ? `<#${channelId}>` : "that channel"} without the ${permissions}.`,
    suggestion: "Ask an admin to allow that for my role, under Edit Channel › Permissions.",
  });
}

export function botNotInThread({ mayViewChannel = true } = {}): Failure {
  const also = mayViewChannel ? "" : " I need the View Channel permission in its channel too.";
  return new Failure({
    kind: "policy",
    code: "BOT_CANNOT_READ",
    message: "I can't read that thread, because I am not in it.",
    suggestion: `Add me to the thread (mention me in it), and ask again.${also}`,
  });
}

function emptyCategory(): Failure {
  return new Failure({
    kind: "policy",
    code: "CHANNEL_NOT_READABLE",
    message: "That category has no channel that both you and I can read.",
    suggestion:
      "Choose another, or ask an admin to give my role View Channel and Read Message History there.",
  });
}
