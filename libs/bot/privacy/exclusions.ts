import { Failure } from "../../base/failure.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import type { Discord } from "../../discord/index.ts";
import { readGuildSettings, settingsChanged } from "../../hosting/index.ts";
import type { Subject } from "../requests/index.ts";
import { cacheByGuild, type GuildCache } from "./guild-cache.ts";

const LEFT_OUT = "Channels that an admin has excluded are left out.";

export type ReadingSettings = GuildCache<{ timeZone: string; excludedIds: readonly string[] }>;

export function watchReadingSettings({
  db,
  cluster,
}: Pick<Services, "db" | "cluster">): Promise<ReadingSettings> {
  return cacheByGuild(cluster, settingsChanged, (guildId) => readGuildSettings(db, guildId));
}

interface Place {
  id: string;
  parent?: Place;
}

/** By itself, or by the channel or category that it is in. */
export function isExcluded({ id, parent }: Place, excludedIds: readonly string[]): boolean {
  return excludedIds.includes(id) || (parent !== undefined && isExcluded(parent, excludedIds));
}

/** Takes out what is excluded. Throws a `Failure` if nothing is left. */
export async function withoutExcluded(
  discord: Discord,
  subject: Subject,
  excludedIds: readonly string[],
): Promise<Subject> {
  if (excludedIds.length === 0) return subject;
  // A request names no category by id, and a channel may have been moved since it was made.
  const { channels } = await discord.guild(subject.guild.id);
  const isAllowed = ({ id, parent }: Place) =>
    !isExcluded(
      channels.get(id) ?? { id, parent: parent && (channels.get(parent.id) ?? parent) },
      excludedIds,
    );

  const sources = subject.sources.filter(isAllowed);
  if (sources.length === 0) throw excluded();
  if (sources.length === subject.sources.length) return subject;
  const dropped = new Set(subject.sources.filter((source) => !isAllowed(source)).map(({ id }) => id));
  const chosen = subject.chosen.filter((each) => isAllowed(each) && !dropped.has(each.id));
  return { ...subject, chosen, sources, notes: [...subject.notes, LEFT_OUT] };
}

/** It may be shown in public, so it names no channel. */
function excluded(): Failure {
  return new Failure({
    kind: "policy",
    code: "CHANNEL_EXCLUDED",
    message: "An admin has excluded that channel, so I don't read it for anyone.",
    suggestion: "Choose another, or ask an admin about /prompt config exclude.",
  });
}
