import { ChannelType, PermissionFlagsBits } from "discord.js";
import {
  type Channel,
  governingChannel,
  type Guild,
  isThread,
  isVoice,
  type Member,
  type Overwrite,
} from "./guild.ts";

/** By the names that Discord's settings show. */
export const PERMISSIONS = {
  "View Channel": PermissionFlagsBits.ViewChannel,
  "Read Message History": PermissionFlagsBits.ReadMessageHistory,
  Connect: PermissionFlagsBits.Connect,
  "Manage Threads": PermissionFlagsBits.ManageThreads,
  "Send Messages": PermissionFlagsBits.SendMessages,
  "Send Messages in Threads": PermissionFlagsBits.SendMessagesInThreads,
  "Embed Links": PermissionFlagsBits.EmbedLinks,
  "Attach Files": PermissionFlagsBits.AttachFiles,
};

export type Permission = keyof typeof PERMISSIONS;

const EVERYTHING = -1n;

/** What a member's roles allow, before any channel's overwrites. */
function basePermissions(guild: Guild, member: Member): bigint {
  let permissions = 0n;
  for (const role of guild.roles) {
    if (role.id === guild.id || member.roleIds.includes(role.id)) permissions |= role.permissions;
  }
  return member.id === guild.ownerId || permissions & PermissionFlagsBits.Administrator
    ? EVERYTHING
    : permissions;
}

export const isAdministrator = (guild: Guild, member: Member) =>
  basePermissions(guild, member) === EVERYTHING;

/** Discord's order: the roles, then the overwrites for @everyone, for all roles at once, and for the member. */
export function permissionsIn(guild: Guild, member: Member, channel: Channel): bigint {
  let permissions = basePermissions(guild, member);
  if (permissions === EVERYTHING) return permissions;

  const { overwrites } = governingChannel(channel);
  if (!overwrites) return 0n;
  for (const ids of [[guild.id], member.roleIds, [member.id]]) {
    const { allow, deny } = combine(overwrites.filter(({ id }) => ids.includes(id)));
    permissions = (permissions & ~deny) | allow;
  }
  return permissions;
}

function combine(overwrites: Overwrite[]) {
  return {
    allow: overwrites.reduce((bits, { allow }) => bits | allow, 0n),
    deny: overwrites.reduce((bits, { deny }) => bits | deny, 0n),
  };
}

function missing(needed: Permission[], guild: Guild, member: Member, channel: Channel): Permission[] {
  const held = permissionsIn(guild, member, channel);
  return needed.filter((name) => !(held & PERMISSIONS[name]));
}

export function neededToRead(channel: Channel): Permission[] {
  const needed: Permission[] = ["View Channel", "Read Message History"];
  return isVoice(channel) ? [...needed, "Connect"] : needed;
}

/** A private thread asks for more: see `needsInvitation`. */
export function missingToRead(guild: Guild, member: Member, channel: Channel): Permission[] {
  return missing(neededToRead(channel), guild, member, channel);
}

/** Whether reading also depends on having been added to the thread, which only Discord can tell. */
export function needsInvitation(guild: Guild, member: Member, channel: Channel): boolean {
  if (channel.type !== ChannelType.PrivateThread) return false;
  return missing(["Manage Threads"], guild, member, channel).length > 0;
}

/** To post a summary, with its embeds and its attached full text. */
export function missingToPost(guild: Guild, member: Member, channel: Channel): Permission[] {
  const send = isThread(channel) ? "Send Messages in Threads" : "Send Messages";
  return missing(["View Channel", send, "Embed Links", "Attach Files"], guild, member, channel);
}
