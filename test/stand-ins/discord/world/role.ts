import { type APIRole, GatewayDispatchEvents, type RoleFlags } from "discord-api-types/v10";
import { oldSnowflake } from "../snowflake.ts";
import type { Guild } from "./guild.ts";
import { bitsOf, type Permission } from "./permissions.ts";

export interface RoleOptions {
  name: string;
  permissions?: Permission[];
  id?: string;
  /** Makes it a managed role: a bot's own, or one that boosters or subscribers hold. */
  tags?: APIRole["tags"];
}

export class Role {
  readonly guild: Guild;
  readonly id: string;
  readonly name: string;
  readonly tags: APIRole["tags"];
  permissions: bigint;

  constructor(guild: Guild, { name, permissions, tags, id = oldSnowflake() }: RoleOptions) {
    this.guild = guild;
    this.id = id;
    this.name = name;
    this.tags = tags;
    this.permissions = bitsOf(permissions);
  }

  setPermissions(permissions: Permission[]): void {
    this.permissions = bitsOf(permissions);
    this.guild.dispatch(GatewayDispatchEvents.GuildRoleUpdate, () => ({
      guild_id: this.guild.id,
      role: this.toJSON(),
    }));
    this.guild.announceChannels();
  }

  toJSON(): APIRole {
    return {
      id: this.id,
      name: this.name,
      permissions: String(this.permissions),
      position: this.id === this.guild.id ? 0 : 1,
      color: 0,
      colors: { primary_color: 0, secondary_color: null, tertiary_color: null },
      hoist: false,
      managed: this.tags !== undefined,
      tags: this.tags,
      mentionable: false,
      flags: 0 as RoleFlags,
    };
  }
}
