import { Failure } from "../../base/failure.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { settingsChanged } from "../events.ts";
import { recordChange } from "./changes.ts";
import { type Author, readGuildSettings } from "./settings.ts";

/** As many channels as a server can have. */
const MAX_EXCLUDED = 500;

/** Takes an IANA name, as `parseTimeZone` gives. */
export async function setTimeZone(services: Services, author: Author, timeZone: string): Promise<void> {
  const { guildId } = author;
  await services.db.$transaction(async (tx) => {
    await recordChange(tx, { ...author, action: "timezone", detail: timeZone });
    await tx.guildConfig.update({ where: { guildId }, data: { timeZone } });
  });
  await services.cluster.events.publish(settingsChanged, { guildId });
}

/** Keeps a channel, thread or category from being read, or allows it again. Resolves to all that are now excluded. */
export async function setExcluded(
  services: Services,
  author: Author,
  channelId: string,
  isExcluded: boolean,
) {
  const { guildId } = author;
  const excluded = await services.db.$transaction(async (tx) => {
    // First, because its lock keeps two admins from overwriting each other's list.
    await recordChange(tx, { ...author, action: isExcluded ? "exclude" : "include", detail: channelId });
    const others = (await readGuildSettings(tx, guildId)).excludedIds.filter((id) => id !== channelId);
    const excludedIds = isExcluded ? [...others, channelId] : others;
    if (excludedIds.length > MAX_EXCLUDED) throw tooManyExcluded();
    await tx.guildConfig.update({ where: { guildId }, data: { excludedIds } });
    return excludedIds;
  });
  await services.cluster.events.publish(settingsChanged, { guildId });
  return excluded;
}

function tooManyExcluded(): Failure {
  return new Failure({
    kind: "input",
    code: "TOO_MANY_EXCLUDED",
    message: `A server can exclude ${MAX_EXCLUDED} channels at most.`,
    suggestion: "Exclude their categories instead.",
  });
}
