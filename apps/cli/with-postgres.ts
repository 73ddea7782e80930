import { storeSection } from "../../libs/config/index.ts";
import { openPostgres } from "../../libs/store/index.ts";
import { createLogger } from "../../libs/telemetry/index.ts";
import type { Cli } from "./cli.ts";

/** For commands that work on the database as it is: not migrated, and with no need of its key or the queues. */
export async function withPostgres<Value>(cli: Cli, work: (url: string) => Promise<Value>): Promise<Value> {
  const log = createLogger({ level: "warn", destination: cli.terminal.stderr });
  const postgres = await openPostgres(storeSection.read(cli.env), log);
  try {
    return await work(postgres.url);
  } finally {
    await postgres.close();
  }
}
