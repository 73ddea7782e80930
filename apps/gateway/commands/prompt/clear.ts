import type { ButtonInteraction } from "discord.js";
import { noRepository, replies, superseded } from "../../../../libs/bot/admin/index.ts";
import type { Services } from "../../../../libs/cluster/runtime/index.ts";
import { clearRepository, latestPromptsChange, readStatus } from "../../../../libs/hosting/index.ts";
import { withPrompts } from "./call.ts";

const KEEP = "prompt:keep";

/** The button names the change that it was offered after, so that it can't clear a later one unseen. */
const clearAfter = (change: { id: number } | null) => `prompt:clear:${change?.id ?? 0}`;

export const askToClear = withPrompts(async ({ services }, status) => {
  const clear = clearAfter(await latestPromptsChange(services.db, status.guildId));
  return replies.clearQuestion(status, { clear, keep: KEEP });
});

export async function confirmClear(
  services: Services,
  { customId, guildId, user }: ButtonInteraction<"cached">,
) {
  if (customId === KEEP) return replies.kept();
  const status = await readStatus(services.db, guildId);
  if (!status) return noRepository();

  const latest = await latestPromptsChange(services.db, guildId);
  if (customId !== clearAfter(latest)) {
    return superseded({
      applied: false,
      conflict: latest ? { ...latest, isLater: true, isPending: false } : undefined,
    });
  }
  const result = await clearRepository(services, { guildId, actor: user.id }, status.repository);
  return result.applied ? replies.cleared(result) : superseded(result);
}
