import type { Services } from "../../cluster/runtime/index.ts";
import { branchOf } from "../../github/index.ts";
import { choose, readStatus } from "../../hosting/index.ts";
import { describeHealth, styledText } from "../admin/index.ts";
import { readDays } from "../votes/index.ts";
import type { Admin } from "./sessions.ts";
import { namesIn } from "./view.ts";

export async function readOverview({ db, settings }: Services, { author, view }: Admin) {
  const [status, days] = await Promise.all([readStatus(db, author.guildId), readDays(db, author.guildId)]);
  const choice = choose(status, settings.hosting.staleMs);
  const isTroubled = status?.error || status?.verdict?.isHeld || choice.fallback;
  const health = status && isTroubled ? describeHealth(status, choice) : [];
  return {
    source: status && {
      repository: status.repository,
      branch: branchOf(status.revision) ?? status.revision,
      folder: status.folder,
      checkedAt: status.repository ? status.confirmedAt : undefined,
      commit: choice.origin?.commit,
      isPinned: status.pin !== undefined,
    },
    trouble: health.flatMap((line) => (line ? [styledText(line, namesIn(view))] : [])),
    dailyBudgetUsd: settings.models.budgets.guild.usd,
    days,
  };
}
