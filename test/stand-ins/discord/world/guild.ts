import { GatewayDispatchEvents } from "discord-api-types/v10";
import type { Discord } from "../discord.ts";
import { oldSnowflake } from "../snowflake.ts";
import { Channel, type ChannelOptions } from "./channel.ts";
import { Member, type MemberOptions } from "./member.ts";
import { gatewayChannel, gatewayGuild } from "./payloads.ts";
import type { Permission } from "./permissions.ts";
import { Role, type RoleOptions } from "./role.ts";

const EVERYDAY_PERMISSIONS: Permission[] = [
  "ViewChannel",
  "ReadMessageHistory",
  "SendMessages",
  "SendMessagesInThreads",
  "EmbedLinks",
  "AttachFiles",
  "Connect",
  "UseApplicationCommands",
];

export interface GuildOptions {
  name?: string;
  id?: string;
}

export class Guild {
  readonly discord: Discord;
  readonly id: string;
  readonly name: string;
  readonly roles = new Map<string, Role>();
  readonly members = new Map<string, Member>();
  readonly channels = new Map<string, Channel>();
  readonly everyone: Role;
  readonly owner: Member;
  readonly bot: Member;
  readonly general: Channel;
  hasBot = false;
  joinedAt = new Date();
  available = true;

  constructor(discord: Discord, { name = "Test Guild", id = oldSnowflake() }: GuildOptions) {
    this.discord = discord;
    this.id = id;
    this.name = name;
    this.everyone = this.addRole({ id, name: "@everyone", permissions: EVERYDAY_PERMISSIONS });
    this.owner = this.addMember({ name: "owner" });
    this.bot = this.addMember({ id: discord.botUser.id, name: discord.botUser.username, bot: true });
    this.general = this.addChannel({ name: "general" });
  }

  addRole(options: RoleOptions): Role {
    const role = new Role(this, options);
    this.roles.set(role.id, role);
    this.dispatch(GatewayDispatchEvents.GuildRoleCreate, () => ({ guild_id: this.id, role: role.toJSON() }));
    return role;
  }

  addMember(options: MemberOptions): Member {
    const member = new Member(this, options);
    this.members.set(member.id, member);
    this.discord.users.set(member.id, member);
    return member;
  }

  addChannel(options: ChannelOptions): Channel {
    const channel = new Channel(this, options);
    this.channels.set(channel.id, channel);
    this.discord.channels.set(channel.id, channel);
    if (!channel.isThread) this.dispatch(GatewayDispatchEvents.ChannelCreate, () => gatewayChannel(channel));
    else if (!channel.archived && channel.allows(this.bot))
      this.dispatch(GatewayDispatchEvents.ThreadCreate, () => gatewayChannel(channel));
    channel.announceCategory();
    return channel;
  }

  /** The threads that the bot is told of without asking for archives. */
  activeThreads(): Channel[] {
    return [...this.channels.values()].filter((it) => it.isThread && !it.archived && it.allows(this.bot));
  }

  inviteBot(): void {
    this.hasBot = true;
    this.joinedAt = new Date();
    this.dispatch(GatewayDispatchEvents.GuildCreate, () => gatewayGuild(this));
  }

  kickBot(): void {
    this.dispatch(GatewayDispatchEvents.GuildDelete, () => ({ id: this.id }));
    this.hasBot = false;
  }

  startOutage(): void {
    this.dispatch(GatewayDispatchEvents.GuildDelete, () => ({ id: this.id, unavailable: true }));
    this.available = false;
  }

  endOutage(): void {
    this.available = true;
    this.dispatch(GatewayDispatchEvents.GuildCreate, () => gatewayGuild(this));
  }

  /** Sends the channels again, after a change that may hide or reveal some. */
  announceChannels(): void {
    for (const channel of this.channels.values())
      if (!channel.isThread)
        this.dispatch(GatewayDispatchEvents.ChannelUpdate, () => gatewayChannel(channel));
  }

  /** The data is built only if a shard is listening, which keeps a large world cheap to set up. */
  dispatch(event: GatewayDispatchEvents, data: () => object): void {
    if (this.hasBot && this.available) this.discord.gateway.dispatch(this.id, event, data);
  }
}
