import { Events, REST } from "discord.js";
import type { Failure } from "../../libs/base/failure.ts";
import { openAll } from "../../libs/base/lifecycle.ts";
import type { Running, Services } from "../../libs/cluster/runtime/index.ts";
import {
  type Application,
  checkApplication,
  requireToken,
  restOptions,
  startFailure,
} from "../../libs/discord/index.ts";
import { connect, createClient, shardReadiness } from "./client.ts";
import { type CommandOptions, openCommands } from "./commands/index.ts";
import { createDispatcher } from "./dispatch.ts";
import { lookUpMembers } from "./members.ts";
import { trackMembership } from "./membership.ts";
import { createInteractionMetrics, registerShardMetrics } from "./metrics.ts";
import { PendingWork } from "./pending-work.ts";
import { announcePermissionChanges } from "./permission-changes.ts";
import { registerCommands } from "./registration.ts";
import { clusterThrottler, planShards } from "./sharding.ts";

export interface GatewayOptions extends CommandOptions {
  identifyWindowSeconds?: number;
}

export interface Gateway extends Running {
  readonly application: Application;
  /** Resolves if the connection to Discord is lost for good, as when the token is reset. */
  readonly failure: Promise<Failure>;
}

export function startGateway(services: Services, options: GatewayOptions = {}): Promise<Gateway> {
  const { log, settings } = services;
  const explain = (error: unknown): never => {
    throw startFailure(error, settings.discord.apiUrl);
  };

  return openAll(async (cleanup) => {
    const token = requireToken(settings.discord);
    const application = await checkApplication(settings.discord);
    const sharedRest = restOptions(services);
    const rest = new REST(sharedRest).setToken(token);
    const plan = await planShards(rest, settings.discord).catch(explain);

    const commands = await openCommands(services, cleanup, options);
    // Commands are the application's, so one host speaks for all.
    if (plan.ids.includes(0)) await registerCommands(rest, application.id, commands).catch(explain);

    const metrics = createInteractionMetrics(services.metrics);
    const client = createClient(
      plan,
      { ...sharedRest, makeRequest: metrics.timing((url, init) => sharedRest.makeRequest(url, init)) },
      clusterThrottler(services, rest, plan, options.identifyWindowSeconds),
    );
    const pending = new PendingWork();
    cleanup.defer(() => pending.finished());
    cleanup.defer(() => client.destroy());

    const dispatch = createDispatcher(commands, metrics, log, settings.discord.allowedGuilds);
    client.on(Events.InteractionCreate, (interaction) => pending.add(dispatch(interaction)));
    const tracked = { client, pending, applicationId: application.id, shardCount: plan.count };
    const membership = trackMembership(services, tracked);
    cleanup.defer(() => membership.stop());
    cleanup.defer(await lookUpMembers(services, client));
    announcePermissionChanges(services.cluster, client);
    registerShardMetrics(services.metrics, () => shardReadiness(client, plan));

    const { failure } = await connect(client, token, log).catch(explain);
    return {
      application,
      failure: failure.then((error) => startFailure(error, settings.discord.apiUrl)),
      stop: () => cleanup.run(),
      readiness: async () => ({ shards: shardReadiness(client, plan) }),
    };
  });
}
