import { PermissionFlagsBits } from "discord.js";
import { Failure } from "../../base/failure.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import type { Discord } from "../../discord/index.ts";
import type { Database, GuildConfig } from "../../store/index.ts";
import { mayManage } from "../guilds/permission.ts";
import { noticeTargetOf, setNotices } from "../guilds/settings.ts";
import { readStanding } from "../guilds/standing.ts";
import { choose } from "../serving/choice.ts";
import { PASSING_TROUBLES } from "../trouble.ts";
import { notice } from "../wording/notice.ts";

const DAY_MS = 86_400_000;
/** An outage is worth a notice only once it has lasted this long. */
const PATIENCE_MS = 30 * 60_000;
const NOTICES_PER_SWEEP = 100;

/** Tells the guilds that opted in what is wrong with their repository, once a day at most. */
export async function sendNotices(
  services: Services,
  discord: Discord,
  stopping: AbortSignal,
): Promise<void> {
  const now = Date.now();
  const worthTelling = [
    { troubleReason: { notIn: [...PASSING_TROUBLES] } },
    { troubleSince: { lt: new Date(now - PATIENCE_MS) } },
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
  for (const config of due) if (!stopping.aborted) await sendNotice(services, discord, config);
}

async function sendNotice(services: Services, discord: Discord, config: GuildConfig): Promise<void> {
  const { db, log, settings } = services;
  const { guildId, noticedAt } = config;
  const target = noticeTargetOf(config);
  const standing = await readStanding(db, guildId);
  if (!target || !standing || !(standing.trouble || standing.renamedFrom)) return;

  // Claimed before it is sent: a worker that dies here costs a day's notice, and never sends it twice.
  const claim = await db.guildConfig.updateMany({
    where: { guildId, noticedAt },
    data: { noticedAt: new Date() },
  });
  if (claim.count === 0) return;
  const giveUpClaim = () => db.guildConfig.updateMany({ where: { guildId }, data: { noticedAt } });

  const message = notice(standing, choose(standing, settings.hosting.staleMs));
  const nonce = `notice ${guildId} ${noticedAt?.getTime()}`;
  try {
    if (target.kind === "user" && !(await stillManages(db, discord, guildId, target.id))) {
      await setNotices(services, { guildId, actor: "bot" }, undefined);
      await giveUpClaim();
      return log.info({ guildId }, "turned off the notices of someone who no longer manages the guild");
    }
    if (target.kind === "user") await discord.directMessage(target.id, message, nonce);
    else await discord.post(target.id, message, nonce);
  } catch (err) {
    log.warn({ err, guildId }, "could not deliver a notice");
    const mayWorkLater = !(err instanceof Failure) || err.retryAfterMs !== undefined;
    if (!mayWorkLater) return;
    await giveUpClaim();
    throw err;
  }
  log.info({ guildId, reason: standing.trouble?.reason ?? "renamed" }, "sent a notice");
  const { renamedFrom } = standing;
  if (renamedFrom)
    await db.subscription.updateMany({ where: { guildId, renamedFrom }, data: { renamedFrom: null } });
}

/** Notices name a repository and quote its files, which may be private. */
async function stillManages(
  db: Database,
  discord: Discord,
  guildId: string,
  userId: string,
): Promise<boolean> {
  const [guild, member] = await Promise.all([discord.guild(guildId), discord.member(guildId, userId)]);
  if (!member) return false;
  const roles = guild.roles.filter(({ id }) => id === guildId || member.roleIds.includes(id));
  const isAdministrator =
    userId === guild.ownerId ||
    roles.some(({ permissions }) => permissions & PermissionFlagsBits.Administrator);
  return mayManage(db, { guildId, isAdministrator, roleIds: member.roleIds });
}
