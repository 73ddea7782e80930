import { createHash } from "node:crypto";
import {
  type APIChannel,
  type APIGuildMember,
  type APIMessage,
  type APIThreadChannel,
  type APIUser,
  makeURLSearchParams,
  type RequestData,
  RequestMethod,
  REST,
  type RouteLike,
  Routes,
} from "discord.js";
import type { Services } from "../cluster/runtime/index.ts";
import { applicationSchema, grantsContent } from "./application.ts";
import { fault, isFault, requestFailure } from "./failures.ts";
import { type GuildWithChannels, parseChannel, parseGuild } from "./from-rest.ts";
import type { Member } from "./guild.ts";
import { askForMembers, type MemberQuery } from "./members.ts";
import { type OutgoingMessage, type ReplyTarget, toRequest } from "./outgoing.ts";
import { restOptions } from "./rest-options.ts";

export const PAGE_SIZE = 100;
const MAX_NONCE_LENGTH = 25;

type ThreadList = { threads: APIThreadChannel[]; has_more?: boolean };

export type Discord = ReturnType<typeof createDiscord>;

/** Discord's REST API for workers. Its methods ping nobody, and throw only `Failure`s that hold no token. */
export function createDiscord(services: Pick<Services, "settings" | "cluster" | "vault" | "log">) {
  const { token } = services.settings.discord;
  // Jobs are retried with a pause, so one immediate retry is enough here.
  const options = { ...restOptions(services), retries: 1 };
  const asBot = new REST(options);
  // A global 429 stops a whole client, and replies are exempt. Each reply leaves a handler behind.
  const asInteraction = new REST({ ...options, handlerSweepInterval: 60_000 });
  let botId: string | undefined;

  async function call<Result>(method: RequestMethod, fullRoute: RouteLike, data: RequestData = {}) {
    if (!token) throw fault("DISCORD_BAD_TOKEN");
    // discord.js forgets the token after a 401, and would then fail without saying why.
    const response = asBot.setToken(token).request({ ...data, method, fullRoute });
    return (await response.catch(rethrow)) as Result;
  }

  function get<Result>(route: RouteLike, query?: Record<string, string | number | undefined>) {
    return call<Result>(RequestMethod.Get, route, { query: makeURLSearchParams(query) });
  }

  async function callReply(method: RequestMethod, target: ReplyTarget, data: RequestData = {}) {
    const fullRoute = Routes.webhookMessage(target.applicationId, services.vault.open(target.sealedToken));
    const response = asInteraction.request({ ...data, method, fullRoute, auth: false });
    return (await response.catch(rethrow)) as APIMessage;
  }

  /** Discord answers a repeated `nonce` with the earlier message, for a few minutes. */
  function post(channelId: string, message: OutgoingMessage, nonce?: string) {
    const once = nonce ? { nonce: shortHash(nonce), enforce_nonce: true } : {};
    return call<APIMessage>(RequestMethod.Post, Routes.channelMessages(channelId), toRequest(message, once));
  }

  return {
    post,

    async editReply(target: ReplyTarget, message: OutgoingMessage): Promise<void> {
      await callReply(RequestMethod.Patch, target, toRequest(message));
    },

    readReply: (target: ReplyTarget) => callReply(RequestMethod.Get, target),

    async directMessage(userId: string, message: OutgoingMessage, nonce?: string): Promise<void> {
      const body = { recipient_id: userId };
      const channel = await call<APIChannel>(RequestMethod.Post, Routes.userChannels(), { body });
      await post(channel.id, message, nonce);
    },

    /** One page, newest first. */
    messages(channelId: string, page: { before?: string; after?: string; limit?: number }) {
      return get<APIMessage[]>(Routes.channelMessages(channelId), { limit: PAGE_SIZE, ...page });
    },

    async activeThreads(guildId: string) {
      return (await get<ThreadList>(Routes.guildActiveThreads(guildId))).threads;
    },

    /** One page of public threads, the most recently archived first. */
    archivedThreads(channelId: string, before?: string) {
      return get<ThreadList>(Routes.channelThreads(channelId, "public"), { before, limit: PAGE_SIZE });
    },

    async guild(guildId: string): Promise<GuildWithChannels> {
      return parseGuild(
        ...(await Promise.all([get(Routes.guild(guildId)), get(Routes.guildChannels(guildId))])),
      );
    },

    /** Undefined if it is gone, or hidden from the bot. */
    async channel(channelId: string, guild: GuildWithChannels) {
      const listed = guild.channels.get(channelId);
      if (listed) return listed;
      const data = await get(Routes.channel(channelId)).catch(orNothing);
      return data === undefined ? undefined : parseChannel(data, guild);
    },

    async member(guildId: string, userId: string): Promise<Member | undefined> {
      const member = await get<APIGuildMember>(Routes.guildMember(guildId, userId)).catch(orNothing);
      if (!member) return undefined;
      const { roles, nick, user } = member;
      return { id: userId, roleIds: roles, name: nick ?? user.global_name ?? user.username, isBot: user.bot };
    },

    /** Many at once, through a gateway. Those that it hasn't found within `waitMs` are left out. */
    members: (query: MemberQuery, waitMs: number) => askForMembers(services.cluster, query, waitMs),

    async isThreadMember(threadId: string, userId: string): Promise<boolean> {
      try {
        await get(Routes.threadMembers(threadId, userId));
        return true;
      } catch (error) {
        if (isFault(error, "DISCORD_NOT_FOUND")) return false;
        throw error;
      }
    },

    async hasContentIntent(): Promise<boolean> {
      return grantsContent(applicationSchema.parse(await get(Routes.currentApplication())).flags ?? 0);
    },

    async botId(): Promise<string> {
      return (botId ??= (await get<APIUser>(Routes.user())).id);
    },
  };
}

function rethrow(error: unknown): never {
  throw requestFailure(error);
}

function orNothing(error: unknown): undefined {
  if (!isFault(error, "DISCORD_NOT_FOUND", "DISCORD_FORBIDDEN")) throw error;
}

function shortHash(text: string): string {
  return createHash("sha256").update(text).digest("base64url").slice(0, MAX_NONCE_LENGTH);
}
