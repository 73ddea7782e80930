import { ChannelType } from "discord.js";
import { decideAccess } from "../../../../libs/bot/access/index.ts";
import {
  botCannotRead,
  botNotInThread,
  channelOf,
  type Discord,
  guildOf,
  memberOf,
  notReadable,
} from "../../../../libs/discord/index.ts";
import type { CommandInteraction, MenuInteraction } from "../../command.ts";
import { isAdministrator } from "../permission.ts";

/** Of the three seconds that there are to acknowledge. Without an answer by then, the reply is private. */
const ROLES_WAIT_MS = 800;

/**
 * What the asker may have summarized, and whether the reply may be public. Acknowledging fixes who sees the
 * reply, so this works from the gateway's cache, and waits only for the roles of members whom overwrites name.
 */
export async function checkAccess(interaction: CommandInteraction | MenuInteraction, discord: Discord) {
  const { guildId, channel: askedIn } = interaction;
  const { channels, members } = interaction.guild;
  const options = interaction.isChatInputCommand() ? interaction.options : undefined;
  const asked = options?.getChannel("channel") ?? askedIn;
  const mayViewHere = interaction.appPermissions.has("ViewChannel");
  // Discord tells a bot of every channel, but not of a thread that it can't see.
  if (!asked) throw botNotInThread({ mayViewChannel: mayViewHere });
  if (!members.me) throw botCannotRead(undefined, ["View Channel"]);

  const isCategory = asked.type === ChannelType.GuildCategory;
  if (!isCategory) {
    // Discord's own word on the chosen channel, in case the cache is behind.
    if (asked.permissions?.has(["ViewChannel", "ReadMessageHistory"]) === false) throw notReadable();
    if (asked.appPermissions?.has("ViewChannel") === false) {
      const isShutOut = asked.type === ChannelType.PrivateThread && asked.parent?.viewable;
      throw isShutOut ? botNotInThread() : botCannotRead(undefined, ["View Channel"]);
    }
  }

  const childrenOf = (id: string) => channels.cache.filter(({ parentId }) => parentId === id);
  const { isPublic, subject, invitations } = await decideAccess({
    guild: guildOf(interaction.guild),
    asker: memberOf(interaction.member),
    bot: memberOf(members.me),
    chosen: [channelOf(asked)],
    channels: isCategory ? childrenOf(asked.id).map(channelOf) : [],
    here: askedIn && mayViewHere ? channelOf(askedIn) : undefined,
    wantsPublic: options?.getBoolean("private") !== true,
    isAdmin: isAdministrator(interaction),
    findMembers: (userIds) => discord.members({ guildId, userIds, withRoles: true }, ROLES_WAIT_MS),
  });

  const mayHaveActiveThreads = subject.sources.some(({ id }) => childrenOf(id).size > 0);
  return {
    isPublic,
    subject: { ...subject, mayHaveActiveThreads },
    invitationTo: invitations[0]?.id,
  };
}
