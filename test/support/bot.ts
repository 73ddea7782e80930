import { startFetcher } from "../../apps/fetcher/index.ts";
import { startGateway } from "../../apps/gateway/index.ts";
import { startResolver } from "../../apps/resolver/index.ts";
import { openAll } from "../../libs/base/lifecycle.ts";
import type { DiscordOptions } from "../stand-ins/discord/index.ts";
import { startStandIns } from "./stand-ins.ts";
import { type Backend, createStores } from "./stores.ts";

const STARTERS = { fetcher: startFetcher, resolver: startResolver, gateway: startGateway };

type RoleName = keyof typeof STARTERS;
type Env = Record<string, string | undefined>;

export interface BotOptions {
  backend?: Backend;
  env?: Env;
  roles?: RoleName[];
  options?: { [Role in RoleName]?: Parameters<(typeof STARTERS)[Role]>[1] };
  discord?: DiscordOptions;
  /** How long a dead process's locks and jobs stay its own. */
  leaseMs?: number;
}

/** The stand-ins, fresh stores and the roles in this process. Start one for a file, and a guild for each test. */
export function startBot(botOptions: BotOptions = {}) {
  const {
    backend = "postgres",
    roles = ["fetcher", "resolver", "gateway"],
    options = {},
    leaseMs,
  } = botOptions;

  return openAll(async (cleanup) => {
    const { env: standInEnv, ...standIns } = await startStandIns(cleanup, {
      identifyWindowMs: 500,
      ...botOptions.discord,
    });
    const stores = await createStores(backend);
    cleanup.defer(() => stores.close());
    const env: Env = { ...stores.env, ...standInEnv, ...botOptions.env };
    const services = await stores.connect(env, { leaseMs });

    const running = new Map<RoleName, { stop(): Promise<void> }[]>();
    async function start(role: RoleName, on: typeof services) {
      const roleOptions = { identifyWindowSeconds: 1, ...options[role] };
      const started = await STARTERS[role](on, roleOptions);
      running.set(role, [...(running.get(role) ?? []), started]);
      return { ...started, services: on };
    }
    async function stopRole(role: RoleName): Promise<void> {
      await Promise.all((running.get(role) ?? []).splice(0).map((started) => started.stop()));
    }

    for (const role of Object.keys(STARTERS) as RoleName[]) cleanup.defer(() => stopRole(role));
    for (const role of roles) await start(role, services);

    return {
      ...standIns,
      env,
      stores,
      services,
      /** Starts a role as one more process would, with connections, metrics and logs of its own. */
      startRole: async (role: RoleName, extraEnv: Env = {}) =>
        start(role, await stores.connect({ ...env, ...extraEnv }, { leaseMs })),
      stopRole,
      close: () => cleanup.run(),
    };
  });
}

export type Bot = Awaited<ReturnType<typeof startBot>>;
