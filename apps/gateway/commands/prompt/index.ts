import { type AutocompleteInteraction, type ButtonInteraction, MessageFlags } from "discord.js";
import { NOT_A_MANAGER, operations, trackCommands } from "../../../../libs/bot/admin/index.ts";
import { offerLink } from "../../../../libs/bot/dashboard/index.ts";
import type { Services } from "../../../../libs/cluster/runtime/index.ts";
import { sealReplyTarget } from "../../../../libs/discord/index.ts";
import { type Hosting, PRIORITY } from "../../../../libs/hosting/index.ts";
import type { CommandContext, CommandInteraction, SlashCommand } from "../../command.ts";
import { isManager } from "../permission.ts";
import { suggestPerspectives, suggestTimeZones } from "../suggestions.ts";
import { type Handler, show } from "./call.ts";
import { definition } from "./definition.ts";
import { exportPrompts, isReopenButton, openForm, reopenForm, saveForm } from "./edit.ts";
import { experimentStart, experimentStatus, experimentStop } from "./experiments.ts";
import { explain } from "./explain.ts";
import { audit, cacheStats, stats, view } from "./reports.ts";
import { catchup, exclude, gate, manager, notify, timezone } from "./settings.ts";
import { suggestVariables, variableList, variableSet, variableUnset } from "./variables.ts";
import { askToClear, confirmClear, pin, refresh, rollback, set, suggestVersions, test } from "./source.ts";

const HANDLERS: Record<string, Handler> = {
  "config set": set,
  "config view": view,
  "config test": test,
  "config clear": askToClear,
  "config pin": pin,
  "config rollback": rollback,
  "config gate": gate,
  "config manager": manager,
  "config notify": notify,
  "config catchup": catchup,
  "config exclude": exclude,
  "config timezone": timezone,
  "cache refresh": refresh,
  "cache stats": cacheStats,
  stats,
  explain,
  audit,
  dashboard: ({ services, author }) => offerLink(services, author),
  export: exportPrompts,
  "experiment start": experimentStart,
  "experiment status": experimentStatus,
  "experiment stop": experimentStop,
  "variable set": variableSet,
  "variable unset": variableUnset,
  "variable list": variableList,
};

export function promptCommand(services: Services, hosting: Hosting): SlashCommand {
  const { db } = services;
  const tracker = trackCommands(services);

  async function run(interaction: CommandInteraction, context: CommandContext): Promise<void> {
    const { options, guildId, createdAt: askedAt } = interaction;
    const name = [options.getSubcommandGroup(), options.getSubcommand()].filter(Boolean).join(" ");
    if (name === "edit") return openForm(services, interaction);

    // If this process dies, another says so. A command that is handed over gets a second record, with its job.
    const correlationId = `${context.correlationId}-gateway`;
    const reply = sealReplyTarget(interaction, services.vault);
    const request = { correlationId, guildId, askedAt, reply, priority: PRIORITY.admin, payload: null };
    await tracker.recordInTime(request);
    await tracker.whileAnswering(correlationId, () => runSubcommand(name, interaction, context));
  }

  async function runSubcommand(name: string, interaction: CommandInteraction, context: CommandContext) {
    const { guildId, user } = interaction;
    await interaction.deferReply({ flags: MessageFlags.Ephemeral });
    const handler = HANDLERS[name];
    if (!handler) throw new Error(`/prompt ${name} has no handler`);
    if (!(await isManager(db, interaction))) return show(interaction, { content: NOT_A_MANAGER });

    context.log.info({ subcommand: name, userId: user.id }, "accepted /prompt");
    const author = { guildId, actor: user.id };
    const answer = await handler({ interaction, author, services, hosting });
    await ("kind" in answer ? handOver(answer, interaction, context) : show(interaction, answer));
  }

  async function handOver(
    command: operations.Command,
    interaction: CommandInteraction,
    { correlationId, log }: CommandContext,
  ) {
    const { guildId, createdAt: askedAt } = interaction;
    const reply = sealReplyTarget(interaction, services.vault);
    const job = { ...command, guildId, correlationId, reply, askedAt: askedAt.getTime() };
    await tracker.record({ correlationId, guildId, askedAt, reply, priority: PRIORITY.admin, payload: job });
    await operations.queueCommand({ ...services, log }, job).catch((error: unknown) => {
      tracker.forget(correlationId);
      throw error;
    });
  }

  async function button(interaction: ButtonInteraction<"cached">): Promise<void> {
    if (isReopenButton(interaction)) return reopenForm(services, interaction);
    await interaction.deferUpdate();
    // The role may have been taken away since the question was asked.
    const isAllowed = await isManager(db, interaction);
    await show(
      interaction,
      isAllowed ? await confirmClear(services, interaction) : { content: NOT_A_MANAGER },
    );
  }

  async function autocomplete(interaction: AutocompleteInteraction<"cached">) {
    const { name, value } = interaction.options.getFocused(true);
    if (name === "timezone") return suggestTimeZones(value);
    if (name === "perspective") return suggestPerspectives(hosting, interaction);
    if (!(await isManager(db, interaction))) return [];
    return name === "name" ? suggestVariables(db, hosting, interaction) : suggestVersions(db, interaction);
  }

  return {
    definition,
    run,
    button,
    modal: (interaction, { log }) => saveForm(services, interaction, log),
    autocomplete,
    close: () => tracker.stop(),
  };
}
