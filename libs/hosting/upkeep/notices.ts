import { DAY_MS } from "../../base/durations.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import type { GuildConfig } from "../../store/index.ts";
import { TRANSIENT_REASONS } from "../errors.ts";
import { type NoticeTarget, noticeTargetOf } from "../guilds/settings.ts";
import { type GuildStatus, readStatus } from "../guilds/status.ts";
import { type Choice, choose } from "../serving/choice.ts";

/** An outage is worth a notice only once it has lasted this long. */
const PATIENCE_MS = 30 * 60_000;
const NOTICES_PER_SWEEP = 100;

/** A notice that this worker has claimed, and that no other will send. */
export interface DueNotice {
  /** The same for each try at one notice, so that the receiver can drop a repeat. */
  id: string;
  target: NoticeTarget;
  status: GuildStatus;
  choice: Choice;
  /** Gives up the claim, so that the notice is due again. */
  release(): Promise<void>;
  markSent(): Promise<void>;
}

/** Finds the guilds that opted in, have something to hear and have had no notice for a day. Claims one at a time. */
export async function* claimDueNotices(services: Services, stopping: AbortSignal): AsyncGenerator<DueNotice> {
  const now = Date.now();
  const worthTelling = [
    { errorReason: { notIn: [...TRANSIENT_REASONS] } },
    { errorSince: { lt: new Date(now - PATIENCE_MS) } },
    { renamedFrom: { not: null } },
  ];
  const due = await services.db.guildConfig.findMany({
    where: {
      AND: [
        { OR: [{ noticeChannelId: { not: null } }, { noticeUserId: { not: null } }] },
        { OR: [{ noticedAt: null }, { noticedAt: { lt: new Date(now - DAY_MS) } }] },
      ],
      subscription: { OR: worthTelling },
    },
    take: NOTICES_PER_SWEEP,
  });
  for (const config of due) {
    if (stopping.aborted) return;
    const notice = await claim(services, config);
    if (notice) yield notice;
  }
}

async function claim({ db, settings }: Services, config: GuildConfig): Promise<DueNotice | undefined> {
  const { guildId, noticedAt } = config;
  const target = noticeTargetOf(config);
  const status = await readStatus(db, guildId);
  if (!target || !status || !(status.error || status.renamedFrom)) return undefined;

  // Claimed before it is sent: a worker that dies here costs a day's notice, and never sends it twice.
  const { count } = await db.guildConfig.updateMany({
    where: { guildId, noticedAt },
    data: { noticedAt: new Date() },
  });
  if (count === 0) return undefined;

  return {
    id: `notice ${guildId} ${noticedAt?.getTime()}`,
    target,
    status,
    choice: choose(status, settings.hosting.staleMs),
    async release() {
      await db.guildConfig.updateMany({ where: { guildId }, data: { noticedAt } });
    },
    async markSent() {
      const { renamedFrom } = status;
      if (!renamedFrom) return;
      await db.subscription.updateMany({ where: { guildId, renamedFrom }, data: { renamedFrom: null } });
    },
  };
}
