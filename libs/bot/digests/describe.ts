import { type APIEmbed, channelMention, type GuildMember } from "discord.js";
import { clip } from "../../base/wording.ts";
import { escapeText, explainToMember, timestamp } from "../../discord/index.ts";
import type { Digest } from "../../store/index.ts";
import { describeSchedule } from "./schedule.ts";

// Ten digests must fit in one message's 6,000 characters.
const MAX_SCHEDULE_LENGTH = 80;
const MAX_PROBLEM_LENGTH = 260;
const MAX_CHOICE_LENGTH = 100;

/** Mentions, because Discord shows each reader only the names that they may see. */
export function describeRoute({ channelIds, destinationId }: Digest): string {
  return `${channelIds.map(channelMention).join(", ")} → ${channelMention(destinationId)}`;
}

export const describeNextRun = (time: Date) => `${timestamp(time)} (${timestamp(time, "R")})`;

export function listEmbed(digests: Digest[]): APIEmbed {
  const fields = digests.map((digest) => ({
    name: `${digest.number}. ${clip(escapeText(describeSchedule(digest)), MAX_SCHEDULE_LENGTH)}`,
    value: [describeRoute(digest), ...describeState(digest)].join("\n"),
  }));
  return { title: "Digests", fields };
}

function describeState({ wakeAt, nextRunAt, problem, type }: Digest): string[] {
  const why = problem === null ? "" : clip(explainToMember(problem), MAX_PROBLEM_LENGTH);
  if (!wakeAt) return [`**Paused.** ${why}`.trim()];
  return [
    `Next: ${describeNextRun(nextRunAt)}, ${type}`,
    ...(why ? [`**The last run failed.** ${why}`] : []),
  ];
}

/** A line for autocomplete, which shows neither mentions nor Markdown. */
export function choiceName(digest: Digest, viewer: GuildMember): string {
  const destination = viewer.guild.channels.cache.get(digest.destinationId);
  const where = destination?.permissionsFor(viewer).has("ViewChannel") ? ` in #${destination.name}` : "";
  const state = digest.wakeAt ? "" : "(paused) ";
  return clip(`${digest.number}. ${state}${describeSchedule(digest)}${where}`, MAX_CHOICE_LENGTH);
}
