import { Failure } from "../base/failure.ts";
import { DATABASE_CA_FILE, type StoreSettings } from "../config/index.ts";
import type { Logger } from "../telemetry/index.ts";
import { inTransaction, schemaOf, withParameters } from "./connection.ts";
import { startEmbeddedPostgres } from "./embedded/server.ts";
import { poolingOf } from "./pooling.ts";
import { chooseSchema, defaultSchema, ensureSchema } from "./schema.ts";
import { readCaFile } from "./tls.ts";

export interface OpenPostgres {
  /** All that a connection needs, with the CA's file and the schema that is in use. */
  url: string;
  warning?: string;
  close(): Promise<void>;
}

/** The Postgres that the settings name: the operator's own, or else the embedded one, started if need be. */
export async function openPostgres(settings: StoreSettings, log: Logger): Promise<OpenPostgres> {
  if (!settings.databaseUrl) return startEmbeddedPostgres(settings.dataDir, log);

  const { server, wanted, schema } = await locate(settings.databaseUrl, settings.databaseCaFile);
  const isDefault = await inTransaction(server, async (client) => {
    await ensureSchema(client, schema);
    return (await defaultSchema(client)) === schema;
  });
  if (!isDefault && (await poolingOf(server)) === "transaction") {
    throw new Failure({
      kind: "input",
      code: "POOLER_UNSUPPORTED",
      message: `DATABASE_URL names a pooler in transaction mode, such as PgBouncer, which can't keep a connection in the schema ${schema}.`,
      suggestion: `Make it the user's own with ALTER ROLE … SET search_path = "${schema}" and restart the pooler, or set its pool_mode to session.`,
    });
  }
  return {
    url: withParameters(server, { schema: isDefault && schema === "public" ? undefined : schema }),
    warning:
      schema === wanted
        ? undefined
        : `The bot's tables are in the schema public, so ${wanted} is not used. To move them, restore a backup into a new database.`,
    close: async () => {},
  };
}

/** Finds where the bot's tables belong, and changes nothing. */
export function locate(databaseUrl: string, caFile: string | undefined) {
  const server = withParameters(databaseUrl, { ...tlsParameters(databaseUrl, caFile), schema: undefined });
  return inTransaction(server, async (client) => {
    const wanted = schemaOf(databaseUrl) ?? (await defaultSchema(client));
    return { server, wanted, schema: await chooseSchema(client, wanted) };
  });
}

function tlsParameters(url: string, caFile: string | undefined): Record<string, string> {
  const given = new URL(url).searchParams;
  if (caFile) readCaFile(DATABASE_CA_FILE, caFile);
  // pg verifies in each of these modes, but warns that its next major version won't.
  const isVague =
    /^(prefer|require|verify-ca)$/.test(given.get("sslmode") ?? "") && !given.has("uselibpqcompat");
  return { ...(isVague && { sslmode: "verify-full" }), ...(caFile && { sslrootcert: caFile }) };
}
