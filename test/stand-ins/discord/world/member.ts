import {
  type APIGuildMember,
  type APIMessage,
  type APIUser,
  GatewayDispatchEvents,
  type GuildMemberFlags,
} from "discord-api-types/v10";
import type { Call, CallOptions } from "../interactions/call.ts";
import type { OptionValues } from "../interactions/command-data.ts";
import type { SentMessage } from "../sent-message.ts";
import { oldSnowflake } from "../snowflake.ts";
import type { Guild } from "./guild.ts";
import type { Role } from "./role.ts";

export interface MemberOptions {
  name: string;
  nick?: string;
  roles?: Role[];
  bot?: boolean;
  id?: string;
}

export function makeUser({ name, bot, id = oldSnowflake() }: MemberOptions): APIUser {
  return { id, username: name, global_name: null, discriminator: "0", avatar: null, ...(bot && { bot }) };
}

export class Member {
  readonly guild: Guild;
  readonly id: string;
  readonly user: APIUser;
  readonly nick: string | null;
  /** What the bot sent to this member in private. */
  readonly dms: SentMessage[] = [];
  lastDm: APIMessage | undefined;
  acceptsDms = true;
  roles: Role[];

  constructor(guild: Guild, options: MemberOptions) {
    this.guild = guild;
    this.user = makeUser(options);
    this.id = this.user.id;
    this.nick = options.nick ?? null;
    this.roles = options.roles ?? [];
  }

  /** Sends a slash command, such as "prompt config set". Throws where Discord's own client would refuse. */
  run(command: string, values: OptionValues = {}, options: CallOptions = {}): Call {
    return this.guild.discord.interactions.run(this, command, values, options);
  }

  /** The choices offered while the last of `values` is being typed. */
  autocomplete(command: string, values: OptionValues, options: CallOptions = {}) {
    return this.guild.discord.interactions.autocomplete(this, command, values, options);
  }

  setRoles(roles: Role[]): void {
    this.roles = roles;
    // Without the members intent, a bot hears only of changes to itself.
    if (this !== this.guild.bot) return;
    this.guild.dispatch(GatewayDispatchEvents.GuildMemberUpdate, () => ({
      ...this.toJSON(),
      guild_id: this.guild.id,
    }));
    this.guild.announceChannels();
  }

  leave(): void {
    this.guild.members.delete(this.id);
  }

  toJSON(): APIGuildMember {
    return {
      user: this.user,
      nick: this.nick,
      roles: this.roles.map((role) => role.id),
      joined_at: "2020-01-01T00:00:00.000Z",
      deaf: false,
      mute: false,
      flags: 0 as GuildMemberFlags,
    };
  }
}
