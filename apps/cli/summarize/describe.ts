import { count, shortCommit } from "../../../libs/base/wording.ts";
import type { Provenance } from "../../../libs/models/provenance/index.ts";
import type { Coverage } from "../../../libs/summary/index.ts";
import { describeSkipped, describeTimeZone, formatTime } from "../../../libs/transcript/index.ts";

export interface Times {
  timeZone?: string;
  /** How `--since` and `--until` were understood. */
  period?: string;
}

export function describeCoverage(coverage: Coverage, { timeZone = "UTC", period }: Times): string {
  const { messageCount, participantCount, from, to, skipped } = coverage;
  const when = `${formatTime(from, timeZone)} to ${formatTime(to, timeZone)} ${describeTimeZone(timeZone)}`;
  const who = `${count(messageCount, "message")} from ${count(participantCount, "person", "people")}`;
  const leftOut = describeSkipped(skipped);
  return `${who}, ${when}.${leftOut ? ` Skipped: ${leftOut}.` : ""}${period ? `\n${period}` : ""}`;
}

export function coverageFields({ messageCount, participantCount, from, to, skipped }: Coverage) {
  return {
    message_count: messageCount,
    participant_count: participantCount,
    time_range: { from, to },
    skipped: Object.fromEntries(
      Object.entries(skipped).map(([why, count]) => [why.replace("-", "_"), count]),
    ),
  };
}

export function describePrompts(
  source: Partial<Pick<Provenance, "repository" | "commit" | "files">>,
): string {
  const { repository, commit, files = [] } = source;
  if (files.length === 0) return "built-in prompts";
  return `${files.join(" and ")} from ${repository}${commit ? `@${shortCommit(commit)}` : ""}`;
}
