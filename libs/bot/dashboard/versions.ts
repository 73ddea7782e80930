import { Failure } from "../../base/failure.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { readStatus, readVersionFiles, readVersions, textOf } from "../../hosting/index.ts";
import type { Database } from "../../store/index.ts";
import type { Admin } from "./sessions.ts";

export async function readHistory({ db }: Services, { author: { guildId } }: Admin) {
  const [status, versions] = await Promise.all([readStatus(db, guildId), readVersions(db, guildId)]);
  const inUse = status?.pin ?? status?.latest;
  return {
    repository: status?.repository || undefined,
    pinnedCommit: status?.pin?.commit,
    versions: versions.map(({ snapshotId, commit, deliveredAt }) => ({
      snapshotId,
      commit,
      deliveredAt,
      isLive: snapshotId === inUse?.snapshotId,
    })),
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
