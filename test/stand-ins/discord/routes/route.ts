import type { Discord } from "../discord.ts";
import { found, missingAccess } from "../refusal.ts";
import type { File } from "../sent-message.ts";

export interface Request {
  discord: Discord;
  params: Record<string, string>;
  query: Record<string, string>;
  body: any;
  files: File[];
}

/** Handlers by "METHOD /path/:parameter". Each returns its JSON, or nothing for 204, or throws a `Refusal`. */
export type Routes = Record<string, (request: Request) => unknown>;

export function guildOf({ discord, params }: Request) {
  const guild = discord.guilds.get(params.guild!);
  return found(guild?.hasBot ? guild : undefined, "Guild");
}

export function channelOf({ discord, params }: Request) {
  const channel = found(discord.channels.get(params.channel!), "Channel");
  if (!channel.guild.hasBot || !channel.allows(channel.guild.bot)) throw missingAccess();
  return channel;
}
