import { randomUUID } from "node:crypto";
import { EventEmitter, once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import {
  type APIApplicationCommand,
  type APIMessage,
  ApplicationFlags,
  GatewayCloseCodes,
} from "discord-api-types/v10";
import { WebSocketServer } from "ws";
import { Gateway } from "./gateway.ts";
import { isRoute, serve } from "./http.ts";
import type { CallOptions } from "./interactions/call.ts";
import { Interactions } from "./interactions/interactions.ts";
import type { SentMessage } from "./sent-message.ts";
import { type Fault, Traffic } from "./traffic.ts";
import type { Channel } from "./world/channel.ts";
import { Guild, type GuildOptions } from "./world/guild.ts";
import { makeUser, type Member } from "./world/member.ts";

export interface DiscordOptions {
  /** The recommended count. By default, one for each thousand guilds. */
  shards?: number;
  maxConcurrency?: number;
  /** The time that must pass between two identifies in one concurrency bucket. */
  identifyWindowMs?: number;
  /** Requests a second. Unlimited when left out. */
  globalLimit?: number;
  contentIntent?: boolean;
  /** Long runs turn `requests` off. Counts and refusals are always kept. */
  keepLog?: boolean;
}

/** Discord on loopback: it holds guilds, serves a bot, and refuses what the real service would. */
export class Discord extends EventEmitter<{ post: [SentMessage, Channel] }> {
  readonly options;
  readonly botUser = makeUser({ name: "guildbrief", bot: true });
  readonly applicationId = this.botUser.id;
  readonly guilds = new Map<string, Guild>();
  readonly channels = new Map<string, Channel>();
  readonly users = new Map<string, Member>();
  readonly nonces = new Map<string, APIMessage>();
  readonly sessionStarts = { remaining: 1000, resetAfterMs: 86_400_000 };
  readonly interactions = new Interactions();
  readonly gateway = new Gateway(this);
  readonly traffic: Traffic;
  readonly #server = createServer((request, response) => void serve(this, request, response));
  readonly #sockets = new WebSocketServer({ server: this.#server });
  #address = "";
  token = "";
  commands: APIApplicationCommand[] = [];
  contentIntent: boolean;
  isPublicBot = false;
  /** While one is set, interactions go there, and none to the gateway. */
  interactionsEndpointUrl: string | null = null;
  globalLimit: number | undefined;

  constructor({ contentIntent = true, globalLimit, keepLog = true, ...options }: DiscordOptions) {
    super();
    this.options = { maxConcurrency: 1, identifyWindowMs: 5000, ...options };
    this.contentIntent = contentIntent;
    this.globalLimit = globalLimit;
    this.traffic = new Traffic(keepLog);
    this.resetToken();
    this.#sockets.on("connection", (socket) => this.gateway.accept(socket));
    // A client must be the one to drop an idle connection, or its next request may race the closing.
    this.#server.keepAliveTimeout = 120_000;
  }

  get env() {
    return { DISCORD_TOKEN: this.token, DISCORD_API_URL: `http://${this.#address}/api` };
  }

  get gatewayUrl(): string {
    return `ws://${this.#address}`;
  }

  get applicationFlags(): ApplicationFlags {
    return (this.contentIntent ? ApplicationFlags.GatewayMessageContentLimited : 0) as ApplicationFlags;
  }

  get requests() {
    return this.traffic.requests;
  }

  get refusals() {
    return this.traffic.refusals;
  }

  get identifies() {
    return this.gateway.identifies;
  }

  addGuild(options: GuildOptions = {}): Guild {
    const guild = new Guild(this, options);
    this.guilds.set(guild.id, guild);
    guild.inviteBot();
    return guild;
  }

  /** An interaction that is already deferred, for testing what comes after the gateway. */
  openInteraction(member: Member, options: CallOptions & { ephemeral?: boolean } = {}) {
    return this.interactions.openDeferred(member, options);
  }

  /** Returns a function that ends the fault. */
  inject(fault: Fault): () => void {
    if (fault.route) requireRoute(fault.route);
    return this.traffic.inject(fault);
  }

  /** The requests that have arrived on a route, answered or not. */
  count(route: string): number {
    requireRoute(route);
    return this.traffic.counts.get(route) ?? 0;
  }

  disconnect(code = GatewayCloseCodes.UnknownError): void {
    this.gateway.disconnect(code);
  }

  /** As if some minutes had passed. */
  forgetNonces(): void {
    this.nonces.clear();
  }

  resetToken(): void {
    this.token = `${Buffer.from(this.applicationId).toString("base64url")}.stand-in.${randomUUID()}`;
  }

  async listen(): Promise<this> {
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    this.#address = `127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
    return this;
  }

  async close(): Promise<void> {
    for (const socket of this.#sockets.clients) socket.terminate();
    const closed = new Promise((resolve) => this.#server.close(resolve));
    this.#server.closeAllConnections();
    await closed;
  }
}

function requireRoute(route: string): void {
  if (!isRoute(route)) throw new Error(`The Discord stand-in has no route "${route}".`);
}

export const startDiscord = (options: DiscordOptions = {}) => new Discord(options).listen();
