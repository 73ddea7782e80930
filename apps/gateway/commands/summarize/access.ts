import { ChannelType } from "discord.js";
import { Failure } from "../../../../libs/base/failure.ts";
import { subjectOf } from "../../../../libs/bot/requests/index.ts";
import {
  audienceCanRead,
  botCannotRead,
  type Channel,
  channelOf,
  chooseChannels,
  governingChannel,
  guildOf,
  memberOf,
  needsInvitation,
  notReadable,
} from "../../../../libs/discord/index.ts";
import type { CommandInteraction } from "../../command.ts";

const KEPT_PRIVATE = "Only you see this, because not everyone here can read what it covers.";

/**
 * What the asker may have summarized, and whether the reply may be public. Acknowledging fixes who sees the
 * reply, so this works from the gateway's cache alone.
 */
export function checkAccess(interaction: CommandInteraction) {
  const { channels, members } = interaction.guild;
  const asked = interaction.options.getChannel("channel") ?? interaction.channel;
  if (!asked || !members.me) throw botCannotRead(undefined, ["View Channel"]);

  const isCategory = asked.type === ChannelType.GuildCategory;
  if (!isCategory) {
    // Discord's own word on the chosen channel, in case the cache is behind.
    if (asked.permissions?.has(["ViewChannel", "ReadMessageHistory"]) === false) throw notReadable();
    if (asked.appPermissions?.has("ViewChannel") === false) throw botCannotRead(undefined, ["View Channel"]);
  }

  const guild = guildOf(interaction.guild);
  const reader = memberOf(interaction.member);
  // Nothing is known of who sees a channel that is hidden from the bot.
  const isKnown = interaction.appPermissions.has("ViewChannel");
  const here = isKnown && interaction.channel ? channelOf(interaction.channel) : undefined;
  const chosen = channelOf(asked);
  const children = isCategory ? channels.cache.filter(isIn(chosen)) : [];

  // Discord doesn't tell a bot anyone's age, but being in an age-restricted channel shows it.
  const isAllowed = (channel: Channel) => !isAgeRestricted(channel) || (here && isAgeRestricted(here));
  const inside = [...children.values()].map(channelOf);
  const allowed = inside.filter(isAllowed);
  if (inside.length > 0 && allowed.length === 0) throw ageRestricted();
  const bot = memberOf(members.me);
  const { covered, notes } = chooseChannels({ guild, chosen: [chosen], channels: allowed, reader, bot });
  if (!isAllowed(chosen)) throw ageRestricted();
  if (allowed.length < inside.length) notes.push("Age-restricted channels are left out.");

  const wantsPublic = interaction.options.getBoolean("private") !== true;
  const isPublic = wantsPublic && !!here && covered.every((channel) => audienceCanRead(guild, here, channel));
  if (wantsPublic && !isPublic) notes.push(KEPT_PRIVATE);

  const hasThread = (channel: Channel) => channels.cache.some(isIn(channel));
  // Having typed the command in a private thread is proof enough of being in it.
  const mustBeInvited = chosen.id !== interaction.channelId && needsInvitation(guild, reader, chosen);
  return {
    isPublic,
    subject: { ...subjectOf(guild, [chosen], covered, notes), mayHaveActiveThreads: covered.some(hasThread) },
    invitationTo: mustBeInvited ? chosen.id : undefined,
  };
}

const isIn = (parent: Channel) => (child: { parentId: string | null }) => child.parentId === parent.id;
const isAgeRestricted = (channel: Channel) => governingChannel(channel).isAgeRestricted === true;

function ageRestricted(): Failure {
  return new Failure({
    kind: "policy",
    code: "AGE_RESTRICTED",
    message: "That channel is age-restricted, and this one isn't.",
    suggestion: "Run /summarize in that channel.",
  });
}
