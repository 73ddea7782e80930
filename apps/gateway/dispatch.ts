import { randomUUID } from "node:crypto";
import {
  type AutocompleteInteraction,
  type ButtonInteraction,
  type ChatInputCommandInteraction,
  DiscordAPIError,
  type Interaction,
  type MessageContextMenuCommandInteraction,
  MessageFlags,
  type ModalSubmitInteraction,
  RESTJSONErrorCodes,
} from "discord.js";
import { Failure } from "../../libs/base/failure.ts";
import { withDeadline } from "../../libs/base/lifecycle.ts";
import { clip } from "../../libs/base/wording.ts";
import { requireAllowed } from "../../libs/bot/access/index.ts";
import { discordFailure, explainToMember, MAX_CONTENT } from "../../libs/discord/index.ts";
import type { Logger } from "../../libs/telemetry/index.ts";
import type { CommandContext, SlashCommand } from "./command.ts";
import type { InteractionMetrics } from "./metrics.ts";

const MAX_CHOICES = 25;
/** Autocomplete can't be deferred, and no choices are better than Discord's "failed to load". */
const AUTOCOMPLETE_MS = 2000;

type Handled =
  | ChatInputCommandInteraction
  | MessageContextMenuCommandInteraction
  | ButtonInteraction
  | AutocompleteInteraction
  | ModalSubmitInteraction;

const isHandled = (interaction: Interaction): interaction is Handled =>
  interaction.isChatInputCommand() ||
  interaction.isMessageContextMenuCommand() ||
  interaction.isButton() ||
  interaction.isAutocomplete() ||
  interaction.isModalSubmit();

/** Makes the one error boundary: a function that never rejects, and leaves no interaction unanswered. */
export function createDispatcher(
  commands: SlashCommand[],
  metrics: InteractionMetrics,
  parentLog: Logger,
  allowedGuilds?: readonly string[],
) {
  const byName = new Map(commands.map((command) => [command.definition.name, command]));
  for (const command of commands) if (command.menu) byName.set(command.menu.name, command);

  return async function dispatch(interaction: Interaction): Promise<void> {
    if (!isHandled(interaction)) return;
    const name = "customId" in interaction ? interaction.customId.split(":")[0] : interaction.commandName;
    const command = byName.get(name ?? "");
    const label = command?.definition.name ?? "unknown";
    const finish = metrics.begin(interaction.id, label);
    const correlationId = randomUUID();
    const log = parentLog.child({ correlationId, command: label, guildId: interaction.guildId });

    try {
      log.debug({ interactionId: interaction.id }, "received an interaction");
      // Any server can still see what is stored about it, and have that deleted.
      if (interaction.guildId && name !== "privacy") requireAllowed(interaction.guildId, allowedGuilds);
      await handle(interaction, command, { correlationId, log });
      finish("answered");
    } catch (thrown) {
      const isRefusal = thrown instanceof Failure;
      if (isRefusal) log.info({ code: thrown.code }, "refused an interaction");
      else log.error({ err: discordFailure(thrown) }, "an interaction failed");

      const words = isRefusal ? explainToMember(thrown.explanation) : apology(correlationId);
      await tell(interaction, clip(words, MAX_CONTENT)).catch((error: unknown) => {
        log.warn({ err: discordFailure(error) }, "could not tell the member what went wrong");
      });
      finish(isRefusal ? "refused" : "failed");
    }
  };
}

async function handle(interaction: Handled, command: SlashCommand | undefined, context: CommandContext) {
  if (command?.directButton && interaction.isButton() && !interaction.guildId)
    return command.directButton(interaction);
  if (!interaction.inCachedGuild() || !interaction.guild.available) throw guildUnknown();

  if (interaction.isAutocomplete()) {
    const choices =
      command?.autocomplete &&
      (await withDeadline(AUTOCOMPLETE_MS, command.autocomplete(interaction, context)));
    return interaction.respond(choices?.slice(0, MAX_CHOICES) ?? []);
  }

  if (command && interaction.isChatInputCommand()) await command.run(interaction, context);
  else if (command?.menu && interaction.isMessageContextMenuCommand())
    await command.menu.run(interaction, context);
  else if (command?.button && interaction.isButton()) await command.button(interaction, context);
  else if (command?.modal && interaction.isModalSubmit()) await command.modal(interaction, context);
  else throw unknownCommand();
  if (!interaction.deferred && !interaction.replied) throw new Error("The command gave no answer");
}

async function tell(interaction: Handled, content: string): Promise<unknown> {
  if (interaction.isAutocomplete()) return interaction.respond([]);
  const privately = { content, flags: MessageFlags.Ephemeral } as const;
  if (!interaction.deferred && !interaction.replied) {
    return interaction.reply(privately).catch((error: unknown) => {
      if (!wasAcknowledged(error)) throw error;
      // Discord took an acknowledgement whose answer was lost. A follow-up fills in its "thinking…".
      return interaction.webhook.send(privately);
    });
  }
  // A button that chose to update its message has no reply of its own, and that message must survive.
  if (interaction.ephemeral === null) return interaction.followUp(privately);
  return interaction.editReply({ content, embeds: [], components: [] });
}

function wasAcknowledged(error: unknown): boolean {
  return (
    error instanceof DiscordAPIError &&
    error.code === RESTJSONErrorCodes.InteractionHasAlreadyBeenAcknowledged
  );
}

function apology(correlationId: string): string {
  return (
    "Something went wrong on my side. Try again in a minute, and if it keeps happening, " +
    `give the bot's operator this reference: \`${correlationId}\``
  );
}

function guildUnknown(): Failure {
  return new Failure({
    kind: "input",
    code: "GUILD_UNKNOWN",
    message: "I work only in servers that I have joined, and Discord hasn't told me about this one.",
    suggestion: "Try again in a minute, or ask an admin to invite me as a bot.",
  });
}

function unknownCommand(): Failure {
  return new Failure({
    kind: "input",
    code: "UNKNOWN_COMMAND",
    message: "That command or button belongs to another version of me.",
    suggestion: "Reload Discord, and run the command again.",
  });
}
