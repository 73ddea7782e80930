import { openAll } from "../../base/lifecycle.ts";
import { VARIABLE_PREFIXES } from "../../base/model-providers.ts";
import { readSettings } from "../../config/index.ts";
import type { Environment } from "../../config/environment/index.ts";
import { connectDatabase, migrate, openPostgres, openVault } from "../../store/index.ts";
import { createLogger, type LogDestination, Registry } from "../../telemetry/index.ts";
import { type OpenCluster, openCluster } from "../index.ts";
import type { Services } from "./services.ts";

export interface OpenServices extends Services {
  readonly cluster: OpenCluster;
  /** What works but should be changed in the stores, each with its remedy. */
  warnings(): Promise<string[]>;
  close(): Promise<void>;
}

export interface ServiceOptions {
  logTo?: LogDestination;
  leaseMs?: number;
}

const SECRET_VARIABLE = new RegExp(`^(${VARIABLE_PREFIXES.join("|")})_\\w*(TOKEN|KEY|SECRET|PASSWORD)$`);

/** Reads the settings and opens the stores they name, starting and migrating Postgres as needed. */
export function openServices(env: Environment, { logTo = process.stderr, leaseMs }: ServiceOptions = {}) {
  return openAll<OpenServices>(async (cleanup) => {
    const settings = readSettings(env);
    const secrets = [
      ...Object.entries(env).flatMap(([name, value]) => (SECRET_VARIABLE.test(name) ? [value] : [])),
      // These are only a part of their variable's text.
      settings.discord.token,
      ...(settings.stores.encryptionKeys ?? []),
    ];
    const log = createLogger({ level: settings.operations.logLevel, destination: logTo, secrets });
    const metrics = new Registry();

    const postgres = await openPostgres(settings.stores, log);
    cleanup.defer(() => postgres.close());
    const databaseUrl = postgres.url;
    const migrations = await migrate(databaseUrl);
    if (migrations.length > 0) log.info({ migrations }, "migrated the database");

    const db = connectDatabase(databaseUrl, log);
    cleanup.defer(() => db.$disconnect());
    const vault = await openVault(db, settings.stores, log);
    const cluster = await openCluster({
      databaseUrl,
      redisUrl: settings.stores.redisUrl,
      redisCaFile: settings.stores.redisCaFile,
      log,
      metrics,
      leaseMs,
    });
    cleanup.defer(() => cluster.close());

    const warnings = async () => [
      ...(postgres.warning ? [postgres.warning] : []),
      ...(await cluster.risks().catch(() => [])),
    ];
    return { settings, log, metrics, db, vault, cluster, warnings, close: () => cleanup.run() };
  });
}
