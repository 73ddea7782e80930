import type { Services } from "../../../../libs/cluster/runtime/index.ts";
import type { OutgoingMessage } from "../../../../libs/discord/index.ts";
import {
  type Author,
  type Hosting,
  noRepository,
  readStanding,
  type Standing,
} from "../../../../libs/hosting/index.ts";
import type { CommandContext, CommandInteraction } from "../../command.ts";
import type { UnansweredWatch } from "./unanswered.ts";

/** A use of `/prompt` that has been deferred, by someone who may use it. */
export interface Call extends CommandContext {
  interaction: CommandInteraction;
  author: Author;
  services: Services;
  hosting: Hosting;
  unanswered: UnansweredWatch;
}

/** `handed-over`: it needs GitHub, so the fetcher will answer. */
export type Answer = OutgoingMessage | "handed-over";

export type Handler = (call: Call) => Promise<Answer>;

/** For subcommands that mean nothing until the guild has a repository. */
export function withRepository(handler: (call: Call, standing: Standing) => Promise<Answer>): Handler {
  return async (call) => {
    const standing = await readStanding(call.services.db, call.author.guildId);
    return standing ? handler(call, standing) : noRepository();
  };
}
