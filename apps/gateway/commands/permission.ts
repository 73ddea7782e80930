import { type BaseInteraction, PermissionFlagsBits } from "discord.js";
import { mayManage } from "../../../libs/hosting/index.ts";
import type { Database } from "../../../libs/store/index.ts";

type GuildInteraction = Pick<BaseInteraction<"cached">, "guild" | "member" | "memberPermissions">;

export function isAdministrator({ guild, member, memberPermissions }: GuildInteraction): boolean {
  return member.id === guild.ownerId || memberPermissions.has(PermissionFlagsBits.Administrator);
}

/** The owner, an administrator, or a member of the manager role. */
export function isManager(db: Database, interaction: GuildInteraction): Promise<boolean> {
  const { guild, member } = interaction;
  const roleIds = [...member.roles.cache.keys()];
  return mayManage(db, { guildId: guild.id, isAdministrator: isAdministrator(interaction), roleIds });
}
