import type { Intake } from "../../../../libs/bot/requests/index.ts";
import type { Services } from "../../../../libs/cluster/runtime/index.ts";
import { createDiscord } from "../../../../libs/discord/index.ts";
import type { Hosting } from "../../../../libs/hosting/index.ts";
import type { SlashCommand } from "../../command.ts";
import { checkAccess } from "./access.ts";
import { definition } from "./definition.ts";
import { answerButton } from "./buttons.ts";
import { readRange, readStyle } from "./options.ts";
import { suggestPerspectives } from "./perspectives.ts";

export function summarizeCommand(services: Services, hosting: Hosting, intake: Intake): SlashCommand {
  const discord = createDiscord(services);
  return {
    definition,
    async run(interaction, context) {
      const access = await checkAccess(interaction, discord);
      const order = { ...access, ...readRange(interaction), style: readStyle(interaction) };
      await intake.submit(interaction, order, context);
    },
    autocomplete: (interaction) => suggestPerspectives(hosting, interaction),
    button: (interaction) => answerButton(services, interaction),
  };
}
