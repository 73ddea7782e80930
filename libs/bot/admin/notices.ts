import { mayPass } from "../../base/failure.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { type Discord, isAdministrator } from "../../discord/index.ts";
import {
  type Choice,
  claimDueNotices,
  claimVerdictNews,
  type DueNotice,
  type GuildStatus,
  mayManage,
  type NoticeTarget,
  setNotices,
  type Verdict,
} from "../../hosting/index.ts";
import type { Database } from "../../store/index.ts";
import { type Card, card } from "./card.ts";
import { describeHealth } from "./errors.ts";
import { describeVerdict } from "./verdicts.ts";

/** Tells the guilds that opted in what is wrong with their repository, once a day at most, and their gate's verdicts. */
export async function sendNotices(
  services: Services,
  discord: Discord,
  stopping: AbortSignal,
): Promise<void> {
  for await (const due of claimDueNotices(services, stopping)) await sendNotice(services, discord, due);

  for await (const { id, guildId, target, verdict, release } of claimVerdictNews(services.db, stopping)) {
    try {
      if (target.kind === "channel" || (await stillManages(services.db, discord, guildId, target.id)))
        await send(discord, target, verdictNotice(guildId, verdict), id);
    } catch (err) {
      services.log.warn({ err, guildId }, "could not deliver a verdict");
      if (!mayPass(err)) continue;
      await release();
      throw err;
    }
  }
}

const send = (discord: Discord, target: NoticeTarget, message: Card, id: string) =>
  target.kind === "user"
    ? discord.directMessage(target.id, message, id)
    : discord.post(target.id, message, id);

function verdictNotice(guildId: string, verdict: Verdict): Card {
  const title = verdict.outcome === "untested" ? "A push was not tested" : "A push is held back";
  return card("warning", title, [
    ...describeVerdict(verdict),
    "",
    `-# About server ${guildId}. \`/prompt config gate enabled:False\` turns the gate off.`,
  ]);
}

async function sendNotice(services: Services, discord: Discord, due: DueNotice): Promise<void> {
  const { db, log } = services;
  const { id, target, status, choice } = due;
  const { guildId } = status;
  const message = notice(status, choice);
  try {
    if (target.kind === "user" && !(await stillManages(db, discord, guildId, target.id))) {
      await setNotices(services, { guildId, actor: "bot" }, undefined);
      await due.release();
      return log.info({ guildId }, "turned off the notices of someone who no longer manages the guild");
    }
    await send(discord, target, message, id);
  } catch (err) {
    log.warn({ err, guildId }, "could not deliver a notice");
    if (!mayPass(err)) return;
    await due.release();
    throw err;
  }
  log.info({ guildId, reason: status.error?.reason ?? "renamed" }, "sent a notice");
  await due.markSent();
}

function notice(status: GuildStatus, choice: Choice): Card {
  const title = status.error ? "Your prompt repository needs attention" : "Your prompt repository has moved";
  return card("warning", title, [
    ...describeHealth(status, choice),
    "",
    `-# About server ${status.guildId}. One notice a day at most; \`/prompt config notify enabled:False\` turns them off.`,
  ]);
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
  return mayManage(db, { guildId, isAdministrator: isAdministrator(guild, member), roleIds: member.roleIds });
}
