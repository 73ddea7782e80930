import type { Services } from "../../cluster/runtime/index.ts";
import { removeGuildToken } from "../credentials/index.ts";
import { announce } from "../events.ts";
import { dropUnusedSnapshots, dropUnusedSources } from "../upkeep/prune.ts";
import { applyChange } from "./changes.ts";
import type { Author } from "./settings.ts";

/** Returns a guild to the built-in prompts. Its manager role, notices and audit log stay. */
export function clearRepository(services: Services, author: Author, repository: string) {
  return applyChange(services, { ...author, action: "clear", detail: repository }, async (tx) => {
    const { count } = await tx.subscription.deleteMany({ where: { guildId: author.guildId } });
    return count > 0;
  });
}

/** Deletes all that is held for a guild, including prompts that no other guild uses. Safe to repeat. */
export async function forgetGuild(services: Services, guildId: string): Promise<void> {
  const { db } = services;
  const subscription = await db.subscription.findUnique({ where: { guildId } });
  await db.$transaction(async (tx) => {
    await tx.guildConfig.deleteMany({ where: { guildId } });
    await removeGuildToken({ db: tx }, guildId);
  });
  await announce(services, [guildId]);
  if (!subscription) return;

  const { repositoryId, sourceId } = subscription;
  await dropUnusedSources(db, { OR: [{ id: sourceId }, { repositoryId }] });
  await dropUnusedSnapshots(services, { repositoryId });
}
