import type { Database } from "../../store/index.ts";
import { noticeTargetOf } from "../guilds/settings.ts";
import { verdictKey } from "./attempts.ts";
import { STILL_READABLE, verdictOf } from "./verdicts.ts";

const NEWS_PER_SWEEP = 100;

/** The verdicts that an admin has yet to hear of, each claimed so that no other worker tells it. */
export async function* claimVerdictNews(db: Database, stopping: AbortSignal) {
  const rows = await db.verdict.findMany({
    where: { isNews: true, ...STILL_READABLE },
    include: { subscription: { select: { config: { include: { gate: true } } } } },
    orderBy: { createdAt: "asc" },
    take: NEWS_PER_SWEEP,
  });
  for (const row of rows) {
    if (stopping.aborted) return;
    const key = verdictKey.parse(row);
    const mark = (isNews: boolean) =>
      db.verdict.updateMany({ where: { ...key, outcome: row.outcome, isNews: !isNews }, data: { isNews } });
    const { config } = row.subscription;
    if ((await mark(false)).count === 0 || !config.gate) continue;
    yield {
      id: `verdict ${Object.values(key).join(" ")} ${row.outcome}`,
      guildId: key.guildId,
      target: noticeTargetOf(config) ?? { kind: "user" as const, id: config.gate.adminId },
      verdict: verdictOf(row),
      release: () => mark(true),
    };
  }
}
