export { type Discord, type DiscordOptions, startDiscord } from "./discord.ts";
export type { Call } from "./interactions/call.ts";
export { loadExport } from "./load-export.ts";
export type { SentMessage } from "./sent-message.ts";
export type { Channel } from "./world/channel.ts";
export type { Guild } from "./world/guild.ts";
export type { Member } from "./world/member.ts";
