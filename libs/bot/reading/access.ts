import { botCannotRead, botNotInThread, type Discord, isFault, missingToRead } from "../../discord/index.ts";
import type { CoveredChannel } from "../requests/index.ts";

/** Without Read Message History, Discord answers as if the channel were empty. This tells the two apart. */
export async function confirmBotCanRead(
  discord: Discord,
  guildId: string,
  silent: CoveredChannel[],
): Promise<void> {
  if (silent.length === 0) return;
  const botId = await discord.botId();
  const [guild, bot] = await Promise.all([discord.guild(guildId), discord.member(guildId, botId)]);

  for (const { id, parent } of silent) {
    const channel = guild.channels.get(parent?.id ?? id);
    const missing = channel && bot ? missingToRead(guild, bot, channel) : (["View Channel"] as const);
    if (missing.length > 0) throw botCannotRead(id, missing);
  }
}

/** Discord refuses a missing permission and a private thread that the bot isn't in with the same error. */
export async function explainRefusal(
  discord: Discord,
  guildId: string,
  channel: CoveredChannel,
  error: unknown,
): Promise<never> {
  if (!isFault(error, "DISCORD_FORBIDDEN")) throw error;
  await confirmBotCanRead(discord, guildId, [channel]);
  throw channel.kind === "thread" ? botNotInThread() : error;
}
