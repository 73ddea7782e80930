import { PrismaPg } from "@prisma/adapter-pg";
import type { Logger } from "../telemetry/index.ts";
import { PrismaClient } from "./generated/client.ts";

export type Database = PrismaClient;

export function connectDatabase(url: string, log: Logger): Database {
  const onError = (err: Error) => log.warn({ err }, "lost a connection to Postgres");
  const adapter = new PrismaPg(
    {
      connectionString: url,
      max: 10,
      connectionTimeoutMillis: 10_000,
      keepAlive: true,
      application_name: "guildbrief",
    },
    { onPoolError: onError, onConnectionError: onError },
  );
  return new PrismaClient({
    adapter,
    errorFormat: "minimal",
    transactionOptions: { maxWait: 10_000, timeout: 30_000 },
  });
}
