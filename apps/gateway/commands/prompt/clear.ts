import type { ButtonInteraction } from "discord.js";
import type { Services } from "../../../../libs/cluster/runtime/index.ts";
import {
  clearRepository,
  latestContestedChange,
  noRepository,
  readStanding,
  superseded,
} from "../../../../libs/hosting/index.ts";
import { withRepository } from "./call.ts";
import * as replies from "./replies/changes.ts";

const KEEP = "prompt:keep";

/** The button names the change that it was offered after, so that it can't clear a later one unseen. */
const clearAfter = (change: { id: number } | null) => `prompt:clear:${change?.id ?? 0}`;

export const askToClear = withRepository(async ({ services }, standing) => {
  const clear = clearAfter(await latestContestedChange(services.db, standing.guildId));
  return replies.clearQuestion(standing, { clear, keep: KEEP });
});

export async function confirmClear(
  services: Services,
  { customId, guildId, user }: ButtonInteraction<"cached">,
) {
  if (customId === KEEP) return replies.kept();
  const standing = await readStanding(services.db, guildId);
  if (!standing) return noRepository();

  const latest = await latestContestedChange(services.db, guildId);
  if (customId !== clearAfter(latest)) {
    return superseded({
      applied: false,
      rival: latest ? { ...latest, isLater: true, isPending: false } : undefined,
    });
  }
  const settled = await clearRepository(services, { guildId, actor: user.id }, standing.repository);
  return settled.applied ? replies.cleared(settled) : superseded(settled);
}
