import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Cleanup } from "../../libs/base/lifecycle.ts";
import { startEmbeddedPostgres } from "../../libs/store/index.ts";
import { createLogger } from "../../libs/telemetry/index.ts";
import type { DiscordOptions } from "../stand-ins/discord/index.ts";
import { isolatedEnv } from "./environment.ts";
import { startRedis } from "./redis-server.ts";
import { startStandIns } from "./stand-ins.ts";

/** Stand-ins and servers of its own, set up as in production, for a run that breaks or measures them. */
export async function prepareDeployment(
  cleanup: Cleanup,
  backend: "postgres" | "redis",
  discordOptions?: DiscordOptions,
) {
  const home = mkdtempSync(join(tmpdir(), "guildbrief-deployment-"));
  cleanup.defer(() => rmSync(home, { recursive: true, force: true }));
  const standIns = await startStandIns(cleanup, discordOptions);

  const startPostgres = () =>
    startEmbeddedPostgres(home, createLogger({ level: "silent", destination: process.stderr }));
  let postgres = await startPostgres();
  cleanup.defer(() => postgres.close());
  const redis = backend === "redis" ? await startRedis() : undefined;
  cleanup.defer(() => redis?.close());

  const env: Record<string, string | undefined> = {
    ...isolatedEnv(home),
    ...standIns.env,
    ...standIns.model.unlimitedEnv,
    DATABASE_URL: postgres.url,
    REDIS_URL: redis?.url,
    GUILDBRIEF_ENCRYPTION_KEY: "a key for trials that is long enough to be accepted",
  };

  return {
    ...standIns,
    env,
    redis,
    postgres: {
      url: postgres.url,
      logFile: join(home, "postgres.log"),
      stop: () => postgres.close(),
      async start() {
        postgres = await startPostgres();
      },
      /** It is started again within a second, and then recovers from its log. */
      crash() {
        process.kill(Number.parseInt(readFileSync(join(home, "postgres/postmaster.pid"), "utf8")), "SIGKILL");
      },
    },
  };
}
