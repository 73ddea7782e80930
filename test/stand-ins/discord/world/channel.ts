import { type APIMessage, ChannelType, GatewayDispatchEvents, MessageType } from "discord-api-types/v10";
import type { SentMessage } from "../sent-message.ts";
import { oldSnowflake, snowflakeAt } from "../snowflake.ts";
import type { Guild } from "./guild.ts";
import { History, makeMessage } from "./history.ts";
import type { Member } from "./member.ts";
import { gatewayChannel } from "./payloads.ts";
import { bitsOf, grants, type Overwrite, type Permission, permissionsOf } from "./permissions.ts";
import type { Role } from "./role.ts";

export interface ChannelOptions {
  name: string;
  type?: ChannelType;
  parent?: Channel;
  id?: string;
  /** Hides the channel from everyone else. The bot is not let in unless it is named. */
  onlyFor?: (Role | Member)[];
  archived?: boolean;
  ageRestricted?: boolean;
  spoiler?: boolean;
  members?: Member[];
}

interface ThreadOptions extends Pick<ChannelOptions, "name" | "archived" | "members"> {
  private?: boolean;
  at?: Date;
  /** The message that it was started from, whose id it takes. */
  from?: APIMessage;
}

type SayOptions = Partial<APIMessage> & { at?: Date; replyTo?: APIMessage };

/** A category, a channel of any kind, or a thread. */
export class Channel {
  readonly guild: Guild;
  readonly id: string;
  readonly name: string;
  readonly type: ChannelType;
  readonly parent: Channel | undefined;
  readonly archived: boolean;
  readonly ageRestricted: boolean;
  readonly spoiler: boolean;
  readonly threadMembers: Set<Member>;
  readonly overwrites = new Map<string, Overwrite>();
  readonly history = new History();
  /** What the bot posted here. Replies to commands belong to their `Call`. */
  readonly posts: SentMessage[] = [];

  constructor(guild: Guild, options: ChannelOptions) {
    this.guild = guild;
    this.id = options.id ?? oldSnowflake();
    this.name = options.name;
    this.type = options.type ?? ChannelType.GuildText;
    this.parent = options.parent;
    this.archived = options.archived ?? false;
    this.ageRestricted = options.ageRestricted ?? false;
    this.spoiler = options.spoiler ?? false;
    this.threadMembers = new Set(options.members);

    // Discord never inherits from a category: it copies the overwrites when a channel is made.
    if (!this.isThread) this.parent?.overwrites.forEach((bits, id) => this.overwrites.set(id, bits));
    if (!options.onlyFor) return;
    const view = bitsOf(["ViewChannel"]);
    this.overwrites.set(guild.id, { allow: 0n, deny: view });
    for (const { id } of options.onlyFor) this.overwrites.set(id, { allow: view, deny: 0n });
  }

  get isThread(): boolean {
    return [ChannelType.PublicThread, ChannelType.PrivateThread, ChannelType.AnnouncementThread].includes(
      this.type,
    );
  }

  addThread({ private: isPrivate, at, from, ...options }: ThreadOptions): Channel {
    const open =
      this.type === ChannelType.GuildAnnouncement ? ChannelType.AnnouncementThread : ChannelType.PublicThread;
    const type = isPrivate ? ChannelType.PrivateThread : open;
    return this.guild.addChannel({ ...options, type, parent: this, id: from?.id ?? (at && snowflakeAt(at)) });
  }

  overwrite(holder: Role | Member, { allow, deny }: { allow?: Permission[]; deny?: Permission[] }): void {
    this.overwrites.set(holder.id, { allow: bitsOf(allow), deny: bitsOf(deny) });
    this.guild.dispatch(GatewayDispatchEvents.ChannelUpdate, () => gatewayChannel(this));
    this.announceCategory();
  }

  /** A category that the bot may not view appears and disappears with the channels in it. */
  announceCategory(): void {
    const { parent, guild } = this;
    if (parent?.type === ChannelType.GuildCategory && !parent.allows(guild.bot))
      guild.dispatch(GatewayDispatchEvents.ChannelUpdate, () => gatewayChannel(parent));
  }

  isShownTo(member: Member): boolean {
    if (this.allows(member)) return true;
    if (this.type !== ChannelType.GuildCategory) return false;
    return [...this.guild.channels.values()].some((it) => it.parent === this && it.allows(member));
  }

  delete(): void {
    const { ThreadDelete, ChannelDelete } = GatewayDispatchEvents;
    this.guild.channels.delete(this.id);
    this.guild.discord.channels.delete(this.id);
    this.guild.dispatch(this.isThread ? ThreadDelete : ChannelDelete, () => gatewayChannel(this));
  }

  /** As Discord reports them, without the implicit denials that `allows` applies. */
  permissionsOf(member: Member): bigint {
    return permissionsOf(member, (this.isThread ? this.parent! : this).overwrites);
  }

  allows(member: Member, ...needed: Permission[]): boolean {
    const bits = this.permissionsOf(member);
    const isShutOut =
      this.type === ChannelType.PrivateThread &&
      !this.threadMembers.has(member) &&
      !grants(bits, "ManageThreads");
    return !isShutOut && grants(bits, "ViewChannel") && needed.every((name) => grants(bits, name));
  }

  say(author: Member, text: string, { at, replyTo, ...fields }: SayOptions = {}): APIMessage {
    const message = makeMessage(this.id, author.user, text, at);
    for (const [, id] of text.matchAll(/<@!?(\d+)>/g)) {
      const mentioned = this.guild.members.get(id!);
      if (mentioned) message.mentions.push(mentioned.user);
    }
    if (replyTo) {
      message.type = MessageType.Reply;
      message.message_reference = { message_id: replyTo.id, channel_id: this.id, guild_id: this.guild.id };
      message.referenced_message = { ...replyTo, referenced_message: undefined };
    }
    this.history.add(Object.assign(message, fields));
    return message;
  }

  /** Adds `count` evenly spaced messages, which by default lead up to now. */
  fill(
    count: number,
    text = (index: number) => `This is message number ${index + 1}.`,
    options: { authors?: Member[]; start?: Date; everyMs?: number } = {},
  ): APIMessage[] {
    const { authors = [this.guild.owner], everyMs = 60_000 } = options;
    const start = options.start?.getTime() ?? Date.now() - count * everyMs;
    return Array.from({ length: count }, (_, index) =>
      this.say(authors[index % authors.length]!, text(index), { at: new Date(start + index * everyMs) }),
    );
  }

  linkTo(message: { id: string }): string {
    return `https://discord.com/channels/${this.guild.id}/${this.id}/${message.id}`;
  }
}
