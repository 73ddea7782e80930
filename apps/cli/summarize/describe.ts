import { count, shortCommit } from "../../../libs/base/wording.ts";
import type { Provenance } from "../../../libs/models/provenance/index.ts";
import type { Coverage } from "../../../libs/summary/index.ts";
import { describeSkipped, formatTime } from "../../../libs/transcript/index.ts";

export function describeCoverage({ messageCount, participantCount, from, to, skipped }: Coverage): string {
  const who = `${count(messageCount, "message")} from ${count(participantCount, "person", "people")}`;
  const leftOut = describeSkipped(skipped);
  return `${who}, ${formatTime(from)} to ${formatTime(to)} UTC.${leftOut ? ` Skipped: ${leftOut}.` : ""}`;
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
