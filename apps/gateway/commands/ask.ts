import { ApplicationCommandOptionType as Option } from "discord.js";
import type { ReadingSettings } from "../../../libs/bot/privacy/index.ts";
import type { Intake } from "../../../libs/bot/requests/index.ts";
import type { Services } from "../../../libs/cluster/runtime/index.ts";
import { createDiscord } from "../../../libs/discord/index.ts";
import { MAX_QUESTION_LENGTH, parseQuestion } from "../../../libs/prompts/index.ts";
import type { SlashCommand } from "../command.ts";
import { checkAccess } from "./summarize/access.ts";
import { channelOption, sinceOption } from "./summarize/definition.ts";
import { readRange, readRole } from "./summarize/options.ts";
import { suggestTimes } from "./suggestions.ts";

const DEFAULT_MESSAGES = 1000;

const definition: SlashCommand["definition"] = {
  name: "ask",
  description: "Answer a question from the last 1,000 messages, with links to them",
  options: [
    {
      name: "question",
      type: Option.String,
      description: "What you want to know",
      required: true,
      max_length: MAX_QUESTION_LENGTH,
    },
    channelOption,
    sinceOption,
    { name: "private", type: Option.Boolean, description: "Show the answer only to you" },
  ],
};

export function askCommand(services: Services, intake: Intake, guildSettings: ReadingSettings): SlashCommand {
  const discord = createDiscord(services);
  return {
    definition,
    async run(interaction, context) {
      const question = parseQuestion(interaction.options.getString("question", true));
      const order = {
        ...(await checkAccess(interaction, discord)),
        ...readRange(interaction, DEFAULT_MESSAGES),
        // There is no `messages` option with which to get past a refusal.
        overflow: "keep-newest",
        style: { role: readRole(interaction) },
        task: { kind: "ask", sealedQuestion: services.vault.seal(question) },
      } as const;
      await intake.submit(interaction, order, context);
    },
    autocomplete: (interaction) => suggestTimes(guildSettings, interaction),
  };
}
