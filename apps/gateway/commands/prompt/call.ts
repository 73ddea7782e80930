import { type ButtonInteraction, MessageFlags, type ModalSubmitInteraction } from "discord.js";
import { noRepository, type operations } from "../../../../libs/bot/admin/index.ts";
import type { Services } from "../../../../libs/cluster/runtime/index.ts";
import type { OutgoingMessage } from "../../../../libs/discord/index.ts";
import { type Author, type GuildStatus, type Hosting, readStatus } from "../../../../libs/hosting/index.ts";
import type { CommandInteraction } from "../../command.ts";

/** A use of `/prompt` that has been deferred, by someone who may use it. */
export interface Call {
  interaction: CommandInteraction;
  author: Author;
  services: Services;
  hosting: Hosting;
}

/** A `Command` needs GitHub, so the fetcher will answer it. */
export type Handler = (call: Call) => Promise<OutgoingMessage | operations.Command>;

/** For subcommands that mean nothing until the guild has prompts of its own. */
export function withPrompts(handler: (call: Call, status: GuildStatus) => Promise<OutgoingMessage>): Handler {
  return async (call) => {
    const status = await readStatus(call.services.db, call.author.guildId);
    return status ? handler(call, status) : noRepository();
  };
}

/** Gives an interaction its private answer, whether or not it was deferred. */
export async function show(
  interaction: CommandInteraction | ButtonInteraction | ModalSubmitInteraction,
  message: OutgoingMessage,
): Promise<void> {
  const { content = "", embeds = [], components = [], files = [] } = message;
  const attachments = files.map(({ name, data }) => ({ name, attachment: Buffer.from(data) }));
  const reply = { content, embeds, components, files: attachments };
  if (interaction.deferred) await interaction.editReply(reply);
  else await interaction.reply({ ...reply, flags: MessageFlags.Ephemeral });
}
