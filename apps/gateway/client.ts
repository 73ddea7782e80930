import {
  Client,
  Events,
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
    makeCache: leanCaches,
    allowedMentions: { parse: [] },
    // Each interaction leaves a request handler behind, which by default stays for an hour.
    rest: { ...rest, handlerSweepInterval: 60_000 },
    ws: { buildIdentifyThrottler: () => throttler },
  });
}

/** Resolves when the first shard is serving. The others follow as their turns come. */
export function connect(client: Client, token: string, log: Logger): Promise<void> {
  client.on(Events.Error, (error) => log.error({ err: discordFailure(error) }, "the Discord client failed"));
  client.on(Events.ShardError, (err, shard) => log.warn({ err, shard }, "a shard's connection failed"));
  client.on(Events.ShardResume, (shard) => log.info({ shard }, "a shard resumed"));

  return new Promise((resolve, reject) => {
    client.on(Events.ShardReady, (shard) => {
      log.info({ shard }, "a shard is ready");
      // discord.js holds interactions back until every shard is ready, long after they can be answered.
      client.ws.status = Status.Ready;
      resolve();
    });
    client.on(Events.ShardDisconnect, ({ code }, shard) => {
      const failure = closedForGood(code);
      if (client.isReady()) log.error({ err: failure, shard }, "a shard has stopped until the next start");
      reject(failure);
    });
    client.login(token).catch((err: unknown) => {
      if (client.ws.status === Status.Ready)
        log.error({ err }, "a shard failed to start, which stops them all");
      reject(err);
    });
  });
}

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
