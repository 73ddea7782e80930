import { Failure } from "../base/failure.ts";
import type { StoreSettings } from "../config/index.ts";
import { inTransaction } from "./connection.ts";
import { isInitialized } from "./embedded/data-folder.ts";
import { serverFolder } from "./embedded/launch.ts";
import { locate } from "./open.ts";

/**
 * For commands on the bot's data. Run as another user, or away from the bot's .env, they would otherwise make
 * a new database and report success on that.
 */
export async function requireExistingDatabase({
  databaseUrl,
  databaseCaFile,
  dataDir,
}: StoreSettings): Promise<void> {
  if (databaseUrl ? await wasMigrated(databaseUrl, databaseCaFile) : isInitialized(serverFolder(dataDir)))
    return;
  throw new Failure({
    kind: "input",
    code: "NO_DATABASE",
    message: databaseUrl
      ? "The bot has never used the database that DATABASE_URL names."
      : `There is no database in ${dataDir}, and DATABASE_URL is not set.`,
    suggestion:
      "Run this as the bot's user, in the folder of its .env file. If the bot is new, start it once.",
  });
}

async function wasMigrated(url: string, caFile: string | undefined): Promise<boolean> {
  const { server, schema } = await locate(url, caFile);
  return inTransaction(server, async (client) => {
    const { rowCount } = await client.query(
      "SELECT FROM pg_tables WHERE schemaname = $1 AND tablename = '_prisma_migrations'",
      [schema],
    );
    return rowCount === 1;
  });
}
