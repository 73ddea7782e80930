import { noRepository } from "../../../../libs/bot/admin/index.ts";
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

/** For subcommands that mean nothing until the guild has a repository. */
export function withRepository(handler: (call: Call, status: GuildStatus) => Promise<Answer>): Handler {
  return async (call) => {
    const status = await readStatus(call.services.db, call.author.guildId);
    return status ? handler(call, status) : noRepository();
  };
}
