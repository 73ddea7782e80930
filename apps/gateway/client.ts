import {
  Client,
  Events,
  GatewayDispatchEvents,
  GatewayIntentBits,
  type IIdentifyThrottler,
  Options,
  type RESTOptions,
  Status,
} from "discord.js";
import { closedForGood, discordFailure } from "../../libs/discord/index.ts";
import type { Logger } from "../../libs/telemetry/index.ts";
import type { ShardPlan } from "./sharding.ts";

const onlyTheBot = {
  maxSize: 0,
  keepOverLimit: ({ id, client }: { id: string; client: Client }) => id === client.user?.id,
};

/** Permissions need guilds, roles and channels. Everything else arrives with each interaction. */
const leanCaches = Options.cacheWithLimits({
  GuildMemberManager: onlyTheBot,
  UserManager: onlyTheBot,
  ThreadMemberManager: onlyTheBot,
  MessageManager: 0,
  GuildEmojiManager: 0,
  GuildStickerManager: 0,
  GuildScheduledEventManager: 0,
  PresenceManager: 0,
  StageInstanceManager: 0,
  VoiceStateManager: 0,
});

export function createClient(
  plan: ShardPlan,
  rest: Partial<RESTOptions>,
  throttler: IIdentifyThrottler,
): Client {
  return new Client({
    // History is read by REST, so the bot hears no message as it is sent.
    intents: [GatewayIntentBits.Guilds],
    shards: plan.ids,
    shardCount: plan.count,
    // How long after its last guild arrived a shard counts as ready, if others are in an outage.
    waitGuildTimeout: 1000,
    makeCache: leanCaches,
    allowedMentions: { parse: [] },
    // Each interaction leaves a request handler behind, which by default stays for an hour.
    rest: { ...rest, handlerSweepInterval: 60_000 },
    ws: { buildIdentifyThrottler: () => throttler },
  });
}

/**
 * Resolves when the first shard is serving; the others follow as their turns come. The `failure` it returns
 * resolves if discord.js later gives up, after which only a restart helps.
 */
export async function connect(client: Client, token: string, log: Logger) {
  logConnection(client, log);
  // discord.js holds interactions back until every shard has every guild, long after they can be answered.
  client.ws.once(GatewayDispatchEvents.Ready, () => (client.ws.status = Status.Ready));
  const failure = new Promise<unknown>((resolve) => {
    client.on(Events.ShardDisconnect, ({ code }) => resolve(closedForGood(code)));
    client.login(token).catch(resolve);
  });

  await new Promise((resolve, reject) => {
    client.once(Events.ShardReady, resolve);
    void failure.then(reject);
  });
  return { failure };
}

function logConnection(client: Client, log: Logger): void {
  // discord.js tries again twice a second, and one line for an outage is enough.
  const away = new Set<number>();
  const onBack = (shard: number) => {
    away.delete(shard);
    log.info({ shard }, "a shard is ready");
  };
  client.on(Events.ShardReady, onBack).on(Events.ShardResume, onBack);
  client.on(Events.ShardReconnecting, (shard) => {
    // A shard that is being shut down closes its socket in the same way.
    if (away.has(shard) || isDestroyed(client)) return;
    away.add(shard);
    log.warn({ shard }, "a shard has no connection to Discord, and keeps trying");
  });
  client.on(Events.ShardError, (err, shard) => log.warn({ err, shard }, "a shard's connection failed"));
  client.on(Events.Error, (error) => log.error({ err: discordFailure(error) }, "the Discord client failed"));
}

const isDestroyed = (client: Client) => client.ws.status === Status.Ready && !client.isReady();

export function shardReadiness(client: Client, plan: ShardPlan) {
  const shards = plan.ids.map((id) => {
    const { status, ping = -1 } = client.ws.shards.get(id) ?? {};
    return { id, ready: client.isReady() && status === Status.Ready, pingMs: ping < 0 ? null : ping };
  });
  return {
    ready: shards.every(({ ready }) => ready),
    count: plan.count,
    guilds: client.guilds.cache.size,
    shards,
  };
}
