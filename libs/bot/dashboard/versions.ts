import { Failure } from "../../base/failure.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import {
  readStatus,
  readVerdicts,
  readVersionFiles,
  readVersions,
  textOf,
  type Verdict,
} from "../../hosting/index.ts";
import type { Database } from "../../store/index.ts";
import { replies, styledText } from "../admin/index.ts";
import { describeVerdict } from "../admin/verdicts.ts";
import { readExperimentReport, readVotesByVersion } from "../votes/index.ts";
import type { Admin } from "./sessions.ts";
import { namesIn } from "./view.ts";

export async function readHistory({ db }: Services, { author: { guildId }, view }: Admin) {
  const [status, versions, verdicts, votes, experiment] = await Promise.all([
    readStatus(db, guildId),
    readVersions(db, guildId),
    readVerdicts(db, guildId),
    readVotesByVersion(db, guildId),
    readExperimentReport(db, guildId),
  ]);
  const names = namesIn(view);
  const styled = (lines: unknown[]) =>
    lines.filter((line) => typeof line === "string").map((line) => styledText(line, names));
  const told = (verdict?: Verdict) =>
    verdict && {
      outcome: verdict.outcome,
      lines: styled(describeVerdict(verdict)),
      tests: verdict.tests.map(({ description, file, status: result, assertions }) => ({
        description,
        file,
        result,
        passed: assertions.filter((assertion) => assertion.status === "passed").length,
        assertions: assertions.length,
      })),
    };
  const count = (commit: string, vote: "up" | "down") =>
    votes.reduce((sum, tally) => sum + (tally.version === commit ? tally[vote] : 0), 0);

  return {
    repository: status?.repository || undefined,
    pinnedCommit: status?.pin?.commit,
    held: told(status?.verdict?.isHeld ? status.verdict : undefined),
    versions: versions.map(({ snapshotId, commit, deliveredAt }) => ({
      snapshotId,
      commit,
      deliveredAt,
      isLive: snapshotId === (status?.pin ?? status?.latest)?.snapshotId,
      verdict: told(
        verdicts.find((verdict) => verdict.snapshotId === snapshotId && verdict.commit === commit),
      ),
      votes: { up: count(commit, "up"), down: count(commit, "down") },
    })),
    experiment: status &&
      experiment && { ...experiment, lines: styled(replies.describeExperiment(experiment, status)) },
  };
}

/** The files that differ between two of the guild's versions. With no `from`, all of them. */
export async function compareVersions({ db }: Services, { author }: Admin, to: string, from?: string) {
  const [before, after] = await Promise.all([
    from === undefined ? new Map<string, string>() : textsOf(db, author.guildId, from),
    textsOf(db, author.guildId, to),
  ]);
  return [...new Set([...before.keys(), ...after.keys()])]
    .sort()
    .map((path) => ({ path, before: before.get(path), after: after.get(path) }))
    .filter(({ before, after }) => before !== after);
}

async function textsOf(db: Database, guildId: string, snapshotId: string) {
  const held = await readVersionFiles(db, guildId, snapshotId);
  if (held) {
    return new Map(held.files.map((file) => [(file.inherited ? "extends:" : "") + file.path, textOf(file)]));
  }
  throw new Failure({
    kind: "input",
    code: "VERSION_NOT_FOUND",
    message: "This server doesn't hold that version.",
    suggestion: "Reload the page to see those that it does.",
  });
}
