import type { ButtonInteraction } from "discord.js";
import { operations, replies } from "../../../../libs/bot/admin/index.ts";
import type { Services } from "../../../../libs/cluster/runtime/index.ts";
import { latestPromptsChange } from "../../../../libs/hosting/index.ts";
import { withPrompts } from "./call.ts";

const KEEP = "prompt:keep";
/** Followed by the id of the change that the button was offered after. */
const CLEAR = "prompt:clear:";

export const askToClear = withPrompts(async ({ services }, status) => {
  const change = await latestPromptsChange(services.db, status.guildId);
  return replies.clearQuestion(status, { clear: `${CLEAR}${change?.id ?? 0}`, keep: KEEP });
});

export async function confirmClear(
  services: Services,
  { customId, guildId, user }: ButtonInteraction<"cached">,
) {
  if (customId === KEEP) return replies.kept();
  return operations.clear(services, { guildId, actor: user.id }, Number(customId.slice(CLEAR.length)));
}
