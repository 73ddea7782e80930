import { ChannelType, type RESTGetAPIChannelThreadsArchivedPublicResult } from "discord-api-types/v10";
import { found, missingAccess, requireForm } from "../refusal.ts";
import type { Channel } from "../world/channel.ts";
import type { Member } from "../world/member.ts";
import { archivedAt, restChannel, restGuild } from "../world/payloads.ts";
import type { Permission } from "../world/permissions.ts";
import { channelOf, guildOf, type Request, type Routes } from "./route.ts";

const { GuildText, GuildAnnouncement, GuildForum, GuildMedia } = ChannelType;
const HOLDS_THREADS = [GuildText, GuildAnnouncement, GuildForum, GuildMedia];

function listChannels(request: Request) {
  const { channels, bot } = guildOf(request);
  return [...channels.values()].filter((it) => !it.isThread && it.isShownTo(bot)).map(restChannel);
}

function listArchived(isPrivate: boolean, ...needed: Permission[]) {
  return (request: Request): RESTGetAPIChannelThreadsArchivedPublicResult => {
    const parent = channelOf(request);
    requireForm(HOLDS_THREADS.includes(parent.type), "this type of channel has no threads");
    if (!parent.allows(parent.guild.bot, "ReadMessageHistory", ...needed)) throw missingAccess();
    const limit = Number(request.query.limit ?? 50);
    requireForm(limit >= 2 && limit <= 100, "limit must be from 2 to 100");

    const before = request.query.before ? Date.parse(request.query.before) : Infinity;
    const threads = [...parent.guild.channels.values()]
      .filter(
        (it) => it.parent === parent && it.archived && (it.type === ChannelType.PrivateThread) === isPrivate,
      )
      .filter((thread) => Date.parse(archivedAt(thread)) < before)
      .sort((a, b) => archivedAt(b).localeCompare(archivedAt(a)));
    return {
      threads: threads.slice(0, limit).map(restChannel),
      members: [],
      has_more: threads.length > limit,
    };
  };
}

function threadMember(thread: Channel, member: Member) {
  return { id: thread.id, user_id: member.id, join_timestamp: member.toJSON().joined_at, flags: 0 };
}

export const guildRoutes: Routes = {
  "GET /guilds/:guild": (request) => restGuild(guildOf(request)),
  "GET /guilds/:guild/roles": (request) => restGuild(guildOf(request)).roles,
  "GET /guilds/:guild/channels": listChannels,
  "GET /guilds/:guild/members/:user": (request) =>
    found(guildOf(request).members.get(request.params.user!), "Member"),
  "GET /guilds/:guild/threads/active": (request) => ({
    threads: guildOf(request).activeThreads().map(restChannel),
    members: [],
  }),
  "GET /channels/:channel": (request) => restChannel(channelOf(request)),
  "GET /channels/:channel/threads/archived/public": listArchived(false),
  "GET /channels/:channel/threads/archived/private": listArchived(true, "ManageThreads"),
  // Listing a thread's members takes the privileged members intent, which this application lacks.
  "GET /channels/:channel/thread-members": () => {
    throw missingAccess();
  },
  "GET /channels/:channel/thread-members/:user": (request) => {
    const thread = channelOf(request);
    const member = [...thread.threadMembers].find(({ id }) => id === request.params.user);
    return threadMember(thread, found(member, "Member"));
  },
};
