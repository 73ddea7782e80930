import type { APIEmbed } from "discord.js";
import { card } from "./card.ts";

export interface Usage {
  /** As it is typed, without the slash: "prompt config set". */
  command: string;
  description: string;
}

interface Help {
  usages: Usage[];
  /** The entries on a message's right-click menu. */
  menus: string[];
  hasModel: boolean;
  isAdmin: boolean;
}

const FOR_ADMINS = /^(prompt|digest) /;

const FIRST_STEPS = [
  "prompt edit",
  "prompt dashboard",
  "prompt config set",
  "digest create",
  "prompt config exclude",
  "prompt config manager",
];

const NO_MODEL =
  "**Prompts need a model, and this bot has none**, so it quotes the chat instead. " +
  "Its operator can add one with `guildbrief setup`.";

const describe = ({ command, description }: Usage) => `\`/${command}\`: ${description}.`;

export function helpMessage({ usages, menus, hasModel, isAdmin }: Help): { embeds: APIEmbed[] } {
  const forMembers = card("plain", "What you can ask", [
    ...usages.filter(({ command }) => !FOR_ADMINS.test(command)).map((usage) => `- ${describe(usage)}`),
    ...menus.map((name) => `- **${name}**: right-click or hold a message, and choose Apps.`),
    "",
    "Try `/summarize since:2h`. I read only the channels that you can read.",
  ]);
  if (!isAdmin) return { embeds: forMembers.embeds };

  const firstSteps = FIRST_STEPS.flatMap((step) => usages.filter(({ command }) => command === step));
  const forAdmins = card("plain", "For admins: how to begin", [
    hasModel ? "Summaries work already, with the built-in prompts. To make them your own:" : NO_MODEL,
    ...firstSteps.map((usage) => `- ${describe(usage)}`),
    "",
    "Type `/prompt` or `/digest` to see the rest.",
  ]);
  return { embeds: [...forMembers.embeds, ...forAdmins.embeds] };
}
