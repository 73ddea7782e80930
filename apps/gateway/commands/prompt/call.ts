import { type ButtonInteraction, MessageFlags, type ModalSubmitInteraction } from "discord.js";
import { noRepository, replies } from "../../../../libs/bot/admin/index.ts";
import type { Tracker } from "../../../../libs/bot/requests/index.ts";
import type { Services } from "../../../../libs/cluster/runtime/index.ts";
import type { OutgoingMessage } from "../../../../libs/discord/index.ts";
import { type Author, type GuildStatus, type Hosting, readStatus } from "../../../../libs/hosting/index.ts";
import type { CommandContext, CommandInteraction } from "../../command.ts";

/** A use of `/prompt` that has been deferred, by someone who may use it. */
export interface Call extends CommandContext {
  interaction: CommandInteraction;
  author: Author;
  services: Services;
  hosting: Hosting;
  tracker: Tracker;
}

/** `handed-over`: it needs GitHub, so the fetcher will answer. */
export type Answer = OutgoingMessage | "handed-over";

export type Handler = (call: Call) => Promise<Answer>;

type StatusHandler = (call: Call, status: GuildStatus) => Promise<Answer>;

/** For subcommands that mean nothing until the guild has prompts of its own. */
export function withPrompts(handler: StatusHandler): Handler {
  return async (call) => {
    const status = await readStatus(call.services.db, call.author.guildId);
    return status ? handler(call, status) : noRepository();
  };
}

/** For subcommands that need GitHub. */
export function withRepository(handler: StatusHandler): Handler {
  return withPrompts(async (call, status) =>
    status.repository ? handler(call, status) : replies.notOnGitHub(),
  );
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
