import { PROVIDERS } from "../../base/model-providers.ts";
import { count } from "../../base/wording.ts";
import type { Settings } from "../../config/index.ts";
import { escapeText } from "../../discord/index.ts";
import { VOTE_DAYS } from "../storage/index.ts";

const VENDORS: Partial<Record<string, string>> = {
  ...Object.fromEntries(
    Object.values(PROVIDERS).map(({ baseUrl, vendor }) => [new URL(baseUrl).hostname, vendor]),
  ),
  "openrouter.ai": "OpenRouter",
};

export const ERASURE_WARNING = [
  "**Delete this server's data?**",
  "This removes its stored summaries, votes, cached answers, digests, members' catch-up schedules, prompt settings, GitHub token and audit log. It can't be undone.",
  "Members' opt-outs stay in force, and messages already posted in Discord stay where they are.",
].join("\n");

interface OwnData {
  optedOut: boolean;
  catchups: string;
  votes: { up: number; down: number };
}

export function privacyNotice(
  { models, requests }: Settings,
  { optedOut, catchups, votes }: OwnData,
): string {
  const days = count(requests.retentionDays, "day");
  return [
    "### What I read and send",
    "I read messages only for a command, a digest or a scheduled catch-up, and show a summary only to people who can read its channels.",
    describeRecipients(models),
    "### What I store",
    "- **Messages:** never.",
    `- **Summaries**, which may name and quote people: encrypted, for ${days}. Cached answers: encrypted, for a day.`,
    "- **Requests:** who asked about which channel, by id, in a short job history and the operator's logs.",
    `- **Your catch-ups:** ${catchups}`,
    `- **Your votes:** ${votes.up} 👍 and ${votes.down} 👎, kept with your id and the prompt's version for up to ${VOTE_DAYS} days.`,
    "- **This server's settings:** its prompt repository, digests, who changed them, who opted out, and what its summaries cost today and yesterday.",
    "Removing me from the server deletes its summaries and settings.",
    "### Your choice",
    optedOut
      ? "**You have opted out.** Your messages are left out of this server's summaries, though others may still mention or quote you."
      : "Your messages are included in this server's summaries.",
    "Opting out doesn't cover what you write through a proxy bot or a bridge: Discord doesn't say who is behind a webhook.",
  ].join("\n");
}

function describeRecipients({ providers, model, allowedModels }: Settings["models"]): string {
  const usable = [model, ...allowedModels];
  const recipients = Object.entries(providers).flatMap(([name, provider]) =>
    provider && usable.some((id) => id.startsWith(`${name}/`)) ? recipientAt(provider.baseUrl) : [],
  );
  if (recipients.length === 0)
    return "They are summarized on the bot's own machine, and sent to no model provider.";
  const sent = `The messages, with their authors' names and times, are sent to ${[...new Set(recipients)].join(" or ")}.`;
  return `${sent} The default model is ${escapeText(model)}. Attachments are sent by name only.`;
}

/** Names only known vendors: any other address may be on the operator's private network. */
function recipientAt(url: string): string {
  return VENDORS[new URL(url).hostname] ?? "a model server that the bot's operator chose";
}
