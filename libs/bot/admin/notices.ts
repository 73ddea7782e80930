import { PermissionFlagsBits } from "discord.js";
import { Failure } from "../../base/failure.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import type { Discord } from "../../discord/index.ts";
import {
  type Choice,
  claimDueNotices,
  type DueNotice,
  type GuildStatus,
  mayManage,
  setNotices,
} from "../../hosting/index.ts";
import type { Database } from "../../store/index.ts";
import { type Card, card } from "./card.ts";
import { describeHealth } from "./errors.ts";

/** Tells the guilds that opted in what is wrong with their repository, once a day at most. */
export async function sendNotices(
  services: Services,
  discord: Discord,
  stopping: AbortSignal,
): Promise<void> {
  for await (const due of claimDueNotices(services, stopping)) await sendNotice(services, discord, due);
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
    if (target.kind === "user") await discord.directMessage(target.id, message, id);
    else await discord.post(target.id, message, id);
  } catch (err) {
    log.warn({ err, guildId }, "could not deliver a notice");
    const mayWorkLater = !(err instanceof Failure) || err.retryAfterMs !== undefined;
    if (!mayWorkLater) return;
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
  const roles = guild.roles.filter(({ id }) => id === guildId || member.roleIds.includes(id));
  const isAdministrator =
    userId === guild.ownerId ||
    roles.some(({ permissions }) => permissions & PermissionFlagsBits.Administrator);
  return mayManage(db, { guildId, isAdministrator, roleIds: member.roleIds });
}
