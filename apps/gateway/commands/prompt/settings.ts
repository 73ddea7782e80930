import { channelOf, guildOf, memberOf, missingToPost } from "../../../../libs/discord/index.ts";
import { type NoticeTarget, setManagerRole, setNotices, superseded } from "../../../../libs/hosting/index.ts";
import { isAdministrator } from "../permission.ts";
import type { Handler } from "./call.ts";
import * as replies from "./replies/settings.ts";

export const manager: Handler = async ({ interaction, services, author }) => {
  // Otherwise a manager could pass the right on, or take it from the other managers.
  if (!isAdministrator(interaction)) return replies.onlyAdministrators();
  const roleId = interaction.options.getRole("role")?.id;
  if (roleId === interaction.guildId) return replies.notEveryone();

  const settled = await setManagerRole(services, author, roleId);
  return settled.applied ? replies.managerSet(roleId, settled) : superseded(settled);
};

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

  const settled = await setNotices(services, author, target);
  return settled.applied ? replies.noticesSet(target, settled) : superseded(settled);
};
