import { randomUUID } from "node:crypto";
import {
  GatewayCloseCodes as Close,
  GatewayDispatchEvents,
  type GatewayIdentifyData,
  GatewayIntentBits,
  GatewayOpcodes as Op,
  type GatewayRequestGuildMembersData,
  type GatewayResumeData,
  type GatewaySendPayload,
} from "discord-api-types/v10";
import type { WebSocket } from "ws";
import type { Discord } from "./discord.ts";
import { shardOf } from "./snowflake.ts";
import { gatewayGuild } from "./world/payloads.ts";

const MAX_GUILDS_PER_SHARD = 2500;
const MAX_EVENTS_PER_MINUTE = 120;
const MAX_USER_IDS = 100;

interface Session {
  shard: number;
  count: number;
  sequence: number;
  socket: WebSocket | undefined;
  /** Events that came while the socket was away, for a resume. */
  missed: string[];
}

export interface Identify {
  shard: number;
  count: number;
  at: number;
  /** False when it came too soon after another in its concurrency bucket. */
  accepted: boolean;
}

/** The WebSocket side: sessions, shards and their events. */
export class Gateway {
  readonly identifies: Identify[] = [];
  readonly memberRequests: { guildId: string; userIds: string[] }[] = [];
  /** How long Request Guild Members takes. With Infinity it is never answered. */
  memberLatencyMs = 0;
  readonly #discord: Discord;
  readonly #sessions = new Map<string, Session>();

  constructor(discord: Discord) {
    this.#discord = discord;
  }

  accept(socket: WebSocket): void {
    socket.on("error", () => socket.terminate());
    socket.on("close", (code) => this.#detach(socket, code));
    let sentAt: number[] = [];
    socket.on("message", (data: Buffer) => {
      sentAt = [...sentAt.filter((at) => Date.now() - at < 60_000), Date.now()];
      if (sentAt.length > MAX_EVENTS_PER_MINUTE) return socket.close(Close.RateLimited);
      const payload = JSON.parse(data.toString()) as GatewaySendPayload;
      if (payload.op === Op.Heartbeat) send(socket, Op.HeartbeatAck);
      if (payload.op === Op.Identify) this.#identify(socket, payload.d);
      if (payload.op === Op.Resume) this.#resume(socket, payload.d);
      if (payload.op === Op.RequestGuildMembers) this.#requestMembers(socket, payload.d);
    });
    send(socket, Op.Hello, { heartbeat_interval: 41_250 });
  }

  dispatch(guildId: string, event: GatewayDispatchEvents, data: () => object): void {
    for (const session of this.#sessions.values())
      if (shardOf(guildId, session.count) === session.shard) emit(session, event, data());
  }

  disconnect(code: Close): void {
    for (const session of this.#sessions.values()) {
      session.socket?.close(code);
      session.socket = undefined;
    }
  }

  #identify(
    socket: WebSocket,
    { token, intents, shard: [shard, count] = [0, 1] }: GatewayIdentifyData,
  ): void {
    const discord = this.#discord;
    if (token !== discord.token) return socket.close(Close.AuthenticationFailed);
    if (intents & forbiddenIntents(discord)) return socket.close(Close.DisallowedIntents);
    if (shard >= count) return socket.close(Close.InvalidShard);
    const guilds = [...discord.guilds.values()].filter((it) => it.hasBot && shardOf(it.id, count) === shard);
    if (guilds.length > MAX_GUILDS_PER_SHARD) return socket.close(Close.ShardingRequired);
    if (discord.sessionStarts.remaining-- <= 0) {
      discord.resetToken();
      return socket.close(Close.AuthenticationFailed);
    }
    if (!this.#admit(shard, count)) return send(socket, Op.InvalidSession, false);

    for (const [id, old] of this.#sessions) if (old.shard === shard && !old.socket) this.#sessions.delete(id);
    const session: Session = { shard, count, sequence: 0, socket, missed: [] };
    const sessionId = randomUUID();
    this.#sessions.set(sessionId, session);
    emit(session, GatewayDispatchEvents.Ready, {
      v: 10,
      user: discord.botUser,
      application: { id: discord.applicationId, flags: discord.applicationFlags },
      session_id: sessionId,
      resume_gateway_url: discord.gatewayUrl,
      shard: [shard, count],
      guilds: guilds.map(({ id }) => ({ id, unavailable: true })),
    });
    // Of a guild in an outage, nothing more is heard until it is back.
    for (const guild of guilds)
      if (guild.available) emit(session, GatewayDispatchEvents.GuildCreate, gatewayGuild(guild));
  }

  #requestMembers(socket: WebSocket, request: GatewayRequestGuildMembersData): void {
    const session = [...this.#sessions.values()].find((it) => it.socket === socket);
    if (!session) return socket.close(Close.NotAuthenticated);
    // Asking for every member takes the privileged members intent.
    if (!("user_ids" in request)) return socket.close(Close.DisallowedIntents);
    const userIds = [request.user_ids].flat();
    if (userIds.length > MAX_USER_IDS) return socket.close(Close.DecodeError);
    const guild = this.#discord.guilds.get(request.guild_id);
    if (!guild?.hasBot || shardOf(guild.id, session.count) !== session.shard) return;

    this.memberRequests.push({ guildId: guild.id, userIds });
    if (this.memberLatencyMs === Infinity) return;
    const chunk = {
      guild_id: guild.id,
      members: userIds.flatMap((id) => guild.members.get(id)?.toJSON() ?? []),
      not_found: userIds.filter((id) => !guild.members.has(id)),
      chunk_index: 0,
      chunk_count: 1,
      nonce: request.nonce,
    };
    setTimeout(
      () => emit(session, GatewayDispatchEvents.GuildMembersChunk, chunk),
      this.memberLatencyMs,
    ).unref();
  }

  #admit(shard: number, count: number): boolean {
    const { maxConcurrency, identifyWindowMs } = this.#discord.options;
    const at = Date.now();
    const last = this.identifies.findLast((it) => it.accepted && (it.shard - shard) % maxConcurrency === 0);
    const accepted = !last || at - last.at >= identifyWindowMs;
    this.identifies.push({ shard, count, at, accepted });
    return accepted;
  }

  #resume(socket: WebSocket, { token, session_id }: GatewayResumeData): void {
    if (token !== this.#discord.token) return socket.close(Close.AuthenticationFailed);
    const session = this.#sessions.get(session_id);
    if (!session) return send(socket, Op.InvalidSession, false);
    session.socket = socket;
    for (const frame of session.missed.splice(0)) socket.send(frame);
    emit(session, GatewayDispatchEvents.Resumed, {});
  }

  #detach(socket: WebSocket, code: number): void {
    for (const [id, session] of this.#sessions) {
      if (session.socket !== socket) continue;
      session.socket = undefined;
      // Only a client that says goodbye gives up its session.
      if (code === 1000 || code === 1001) this.#sessions.delete(id);
    }
  }
}

function forbiddenIntents({ contentIntent }: Discord): number {
  const { GuildMembers, GuildPresences, MessageContent } = GatewayIntentBits;
  return GuildMembers | GuildPresences | (contentIntent ? 0 : MessageContent);
}

function send(socket: WebSocket, op: Op, d?: unknown): void {
  socket.send(JSON.stringify({ op, d, s: null, t: null }));
}

function emit(session: Session, t: GatewayDispatchEvents, d: object): void {
  const frame = JSON.stringify({ op: Op.Dispatch, t, s: ++session.sequence, d });
  if (session.socket) session.socket.send(frame);
  else session.missed.push(frame);
}
