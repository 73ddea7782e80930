import {
  type APIButtonComponentWithCustomId,
  type ButtonInteraction,
  ButtonStyle,
  ComponentType,
  MessageFlags,
} from "discord.js";
import { Failure } from "../../../../libs/base/failure.ts";
import { describeOwnData, findCatchup, forgetMember } from "../../../../libs/bot/catchup/index.ts";
import {
  ERASURE_WARNING,
  isOptedOut,
  privacyNotice,
  requestErasure,
  setOptedOut,
} from "../../../../libs/bot/privacy/index.ts";
import { countVotes, deleteVotes } from "../../../../libs/bot/votes/index.ts";
import type { Services } from "../../../../libs/cluster/runtime/index.ts";
import { sealReplyTarget } from "../../../../libs/discord/index.ts";
import type { CommandInteraction, SlashCommand } from "../../command.ts";
import { isAdministrator } from "../permission.ts";

type Interaction = CommandInteraction | ButtonInteraction<"cached">;

const BUTTONS = {
  "privacy:opt-out": { label: "Leave my messages out", style: ButtonStyle.Primary },
  "privacy:opt-in": { label: "Include my messages again", style: ButtonStyle.Primary },
  "privacy:forget-catchups": { label: "Delete my catch-up data", style: ButtonStyle.Secondary },
  "privacy:forget-votes": { label: "Delete my votes", style: ButtonStyle.Secondary },
  "privacy:delete": { label: "Delete this server's data", style: ButtonStyle.Danger },
  "privacy:confirm-delete": { label: "Delete everything", style: ButtonStyle.Danger },
  "privacy:cancel": { label: "Cancel", style: ButtonStyle.Secondary },
} as const;

export function privacyCommand(services: Services): SlashCommand {
  async function showNotice(interaction: Interaction): Promise<void> {
    const optedOut = await isOptedOut(services, memberKey(interaction));
    const catchup = await findCatchup(services.db, memberKey(interaction));
    const votes = await countVotes(services.db, memberKey(interaction));
    const ids: (keyof typeof BUTTONS)[] = [optedOut ? "privacy:opt-in" : "privacy:opt-out"];
    if (catchup) ids.push("privacy:forget-catchups");
    if (votes.up + votes.down > 0) ids.push("privacy:forget-votes");
    if (isAdministrator(interaction)) ids.push("privacy:delete");
    await interaction.editReply({
      content: privacyNotice(services.settings, { optedOut, catchups: describeOwnData(catchup), votes }),
      components: buttons(...ids),
    });
  }

  return {
    definition: {
      name: "privacy",
      description: "See what is stored and sent where, opt out, or delete data",
    },

    async run(interaction) {
      await interaction.deferReply({ flags: MessageFlags.Ephemeral });
      await showNotice(interaction);
    },

    async button(interaction, { correlationId, log }) {
      const { customId, guildId } = interaction;
      // Checked at each press, since a role can be lost while the buttons are showing.
      if (customId.endsWith("delete") && !isAdministrator(interaction)) throw notAnAdministrator();

      switch (customId) {
        case "privacy:delete": {
          const components = buttons("privacy:confirm-delete", "privacy:cancel");
          await interaction.update({ content: ERASURE_WARNING, components });
          return;
        }
        case "privacy:confirm-delete": {
          await interaction.update({ content: "⏳ Deleting this server's data…", components: [] });
          const reply = sealReplyTarget(interaction, services.vault);
          await requestErasure(services, { cause: "admin", guildId, correlationId, reply });
          log.info({ userId: interaction.user.id }, "an admin asked for a guild's data to be deleted");
          return;
        }
        case "privacy:opt-out":
        case "privacy:opt-in":
          await interaction.deferUpdate();
          await setOptedOut(services, memberKey(interaction), customId === "privacy:opt-out");
          return showNotice(interaction);
        case "privacy:forget-catchups":
          await interaction.deferUpdate();
          await forgetMember(services.db, memberKey(interaction));
          return showNotice(interaction);
        case "privacy:forget-votes":
          await interaction.deferUpdate();
          await deleteVotes(services.db, memberKey(interaction));
          return showNotice(interaction);
        default:
          await interaction.deferUpdate();
          return showNotice(interaction);
      }
    },
  };
}

const memberKey = ({ guildId, user }: Interaction) => ({ guildId, userId: user.id });

function buttons(...ids: (keyof typeof BUTTONS)[]) {
  const components = ids.map((id): APIButtonComponentWithCustomId => ({
    type: ComponentType.Button,
    custom_id: id,
    ...BUTTONS[id],
  }));
  return [{ type: ComponentType.ActionRow as const, components }];
}

function notAnAdministrator(): Failure {
  return new Failure({
    kind: "policy",
    code: "NOT_AN_ADMINISTRATOR",
    message: "Only the owner or an administrator can delete this server's data.",
    suggestion: "Ask one of them to run /privacy.",
  });
}
