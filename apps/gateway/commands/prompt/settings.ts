import { operations, replies } from "../../../../libs/bot/admin/index.ts";
import { channelOf, guildOf, memberOf, missingToPost } from "../../../../libs/discord/index.ts";
import {
  type NoticeTarget,
  readGuildSettings,
  setExcluded,
  setTimeZone,
} from "../../../../libs/hosting/index.ts";
import { parseTimeZone } from "../../../../libs/transcript/index.ts";
import { isAdministrator } from "../permission.ts";
import type { Handler } from "./call.ts";

export const manager: Handler = ({ interaction, services, author }) =>
  operations.changeManager(services, author, {
    roleId: interaction.options.getRole("role")?.id,
    isAdministrator: isAdministrator(interaction),
  });

export const notify: Handler = async ({ interaction, services, author }) => {
  const { guild, member, options } = interaction;
  const isEnabled = options.getBoolean("enabled") ?? true;
  const channel = options.getChannel("channel");

  let target: NoticeTarget | undefined = isEnabled ? { kind: "user", id: member.id } : undefined;
  if (isEnabled && channel) {
    const bot = guild.members.me ?? (await guild.members.fetchMe());
    const lackedBy = (who: typeof member) => missingToPost(guildOf(guild), memberOf(who), channelOf(channel));
    if (lackedBy(bot).length > 0) return replies.cannotPost("bot", channel.id, lackedBy(bot));
    if (lackedBy(member).length > 0) return replies.cannotPost("asker", channel.id, lackedBy(member));
    target = { kind: "channel", id: channel.id };
  }

  return operations.changeNotices(services, author, target);
};

export const catchup: Handler = ({ interaction, services, author }) =>
  operations.changeCatchupSchedules(services, author, interaction.options.getBoolean("schedules", true));

export const exclude: Handler = async ({ interaction: { options }, services, author }) => {
  const { id } = options.getChannel("channel", true);
  const isExcluded = options.getBoolean("excluded") ?? true;
  return replies.exclusionSet(id, await setExcluded(services, author, id, isExcluded));
};

export const timezone: Handler = async ({ interaction, services, author }) => {
  const typed = interaction.options.getString("timezone");
  if (typed !== null) await setTimeZone(services, author, parseTimeZone(typed));
  return replies.timeZone((await readGuildSettings(services.db, author.guildId)).timeZone);
};

export const gate: Handler = ({ interaction, services, author }) =>
  operations.changeGate(services, author, interaction.options.getBoolean("enabled") ?? true);
