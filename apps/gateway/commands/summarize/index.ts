import type { ReadingSettings } from "../../../../libs/bot/privacy/index.ts";
import { type Intake, MAX_MESSAGES } from "../../../../libs/bot/requests/index.ts";
import type { Services } from "../../../../libs/cluster/runtime/index.ts";
import { createDiscord } from "../../../../libs/discord/index.ts";
import type { Hosting } from "../../../../libs/hosting/index.ts";
import type { SlashCommand } from "../../command.ts";
import { checkAccess } from "./access.ts";
import { DEFAULT_MESSAGES, definition } from "./definition.ts";
import { answerButton } from "./buttons.ts";
import { readRange, readRole, readStyle } from "./options.ts";
import { suggestPerspectives, suggestTimes } from "../suggestions.ts";

export function summarizeCommand(
  services: Services,
  hosting: Hosting,
  intake: Intake,
  guildSettings: ReadingSettings,
): SlashCommand {
  const discord = createDiscord(services);
  return {
    definition,
    async run(interaction, context) {
      const access = await checkAccess(interaction, discord);
      const order = { ...access, ...readRange(interaction, DEFAULT_MESSAGES), style: readStyle(interaction) };
      await intake.submit(interaction, order, context);
    },
    menu: {
      name: "Summarize from here",
      async run(interaction, context) {
        const order = {
          ...(await checkAccess(interaction, discord)),
          range: { after: interaction.targetId, before: interaction.id, limit: MAX_MESSAGES },
          overflow: "keep-newest",
          style: { role: readRole(interaction) },
        } as const;
        await intake.submit(interaction, order, context);
      },
    },
    autocomplete: (interaction) =>
      interaction.options.getFocused(true).name === "perspective"
        ? suggestPerspectives(hosting, interaction)
        : suggestTimes(guildSettings, interaction),
    button: (interaction) => answerButton(services, interaction),
    directButton: (interaction) => answerButton(services, interaction),
  };
}
