import { branchRevision } from "../../github/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import type { Change } from "../guilds/changes.ts";
import type { Refresher } from "../refresh/refresher.ts";
import { changeToRevision } from "../refresh/revision.ts";
import type { Experiment } from "./experiment.ts";
import { experimentColumns } from "./refresh.ts";

/** Nothing is saved unless the branch's prompts were read, whole and valid, and the guild has no other experiment. */
export function startExperiment(
  refresher: Refresher,
  change: Change,
  { branch, share }: Pick<Experiment, "branch" | "share">,
  log: Logger,
) {
  return changeToRevision(refresher, {
    change,
    revision: branchRevision(branch),
    log,
    async write(tx, read, { where, fence }) {
      if ((await tx.subscription.count({ where: { ...where, experiment: null } })) === 0) return false;
      const columns = experimentColumns({ ...read, refGone: false });
      await tx.experiment.create({
        data: { guildId: change.guildId, branch, share, confirmedAt: fence, ...columns },
      });
      return true;
    },
  });
}
