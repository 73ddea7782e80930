import type {
  ApplicationCommandOptionChoiceData,
  AutocompleteInteraction,
  ButtonInteraction,
  ChatInputCommandInteraction,
  MessageContextMenuCommandInteraction,
  ModalSubmitInteraction,
  RESTPostAPIChatInputApplicationCommandsJSONBody,
} from "discord.js";
import type { Logger } from "../../libs/telemetry/index.ts";

export type CommandInteraction = ChatInputCommandInteraction<"cached">;
export type MenuInteraction = MessageContextMenuCommandInteraction<"cached">;

export interface CommandContext {
  /** Goes into every job that the interaction causes, so that one search finds all of its logs. */
  readonly correlationId: string;
  /** Already tagged with the correlation id, the command and the guild. */
  readonly log: Logger;
}

/**
 * A top-level command. Discord allows three seconds to acknowledge, so a handler replies or defers before it
 * waits for anything. A `Failure` that it throws becomes the answer; any other error becomes an apology.
 */
export interface SlashCommand {
  readonly definition: RESTPostAPIChatInputApplicationCommandsJSONBody;
  run(interaction: CommandInteraction, context: CommandContext): Promise<void>;
  /** Its entry on a message's right-click menu. */
  readonly menu?: { name: string; run(interaction: MenuInteraction, context: CommandContext): Promise<void> };
  /** The first 25 choices are shown. */
  autocomplete?(
    interaction: AutocompleteInteraction<"cached">,
    context: CommandContext,
  ): Promise<ApplicationCommandOptionChoiceData[]>;
  /** Receives the buttons whose custom id starts with the command's name and a colon. */
  button?(interaction: ButtonInteraction<"cached">, context: CommandContext): Promise<void>;
  /** The same, under a DM. */
  directButton?(interaction: ButtonInteraction): Promise<void>;
  /** Receives the forms whose custom id starts in the same way. */
  modal?(interaction: ModalSubmitInteraction<"cached">, context: CommandContext): Promise<void>;
  /** Called at shutdown, once the last handler has finished. */
  close?(): Promise<void>;
}
