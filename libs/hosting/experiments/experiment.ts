import type { Services } from "../../cluster/runtime/index.ts";
import { type SourceError, sourceErrorSchema } from "../errors.ts";
import { applyChange } from "../guilds/changes.ts";
import type { Author } from "../guilds/settings.ts";
import type { GuildStatus, Version } from "../guilds/status.ts";
import { parseState, type Transaction } from "../sources.ts";

/** Another branch of a guild's repository, which `share` percent of its members get. */
export interface Experiment {
  id: string;
  branch: string;
  share: number;
  startedAt: Date;
  /** Unset while the branch can't be used, which pauses the experiment. */
  version?: Version & Pick<GuildStatus, "parent">;
  error?: SourceError;
  confirmedAt: Date;
}

export async function readExperiment(db: Transaction, guildId: string): Promise<Experiment | undefined> {
  const row = await db.experiment.findUnique({ where: { guildId } });
  if (!row) return undefined;
  const { id, branch, share, startedAt, confirmedAt, snapshotId } = row;
  const state = parseState(row.state);
  const head = state?.parent?.head;
  const parent = head && { repository: head.repository, commit: head.commit };
  const version = snapshotId && state ? { snapshotId, commit: state.commit, parent } : undefined;
  const error = sourceErrorSchema.safeParse(row.error).data;
  return { id, branch, share, startedAt, version, error, confirmedAt };
}

export function stopExperiment(services: Services, author: Author, { id, branch }: Experiment) {
  return applyChange(services, { ...author, action: "experiment-stop", detail: branch }, async (tx) => {
    const { count } = await tx.experiment.deleteMany({ where: { id, guildId: author.guildId } });
    return count > 0;
  });
}
