import pg from "pg";
import { Failure, messageOf } from "../base/failure.ts";
import { DATABASE_CA_FILE } from "../config/index.ts";
import { certificateRemedy } from "./tls.ts";

/** The `?schema=` of a database's address, as Prisma's users write it. */
export const schemaOf = (url: string) => new URL(url).searchParams.get("schema") || undefined;

/** `url` with these parameters set, or removed where they are undefined. */
export function withParameters(url: string, parameters: Record<string, string | undefined>): string {
  // For one stray % in a password, pg would escape the whole address a second time.
  const address = new URL(url.replaceAll(/%(?![0-9a-f]{2})/gi, "%25"));
  for (const [name, value] of Object.entries(parameters)) {
    if (value === undefined) address.searchParams.delete(name);
    else address.searchParams.set(name, value);
  }
  return address.href;
}

/**
 * Points a new connection at `schema`. It is a query, because PgBouncer refuses the `options` start-up parameter,
 * and because that belongs to the operator.
 */
export async function enterSchema(client: pg.ClientBase, schema: string | undefined): Promise<void> {
  if (schema === undefined) return;
  await client.query(
    "SELECT set_config('search_path', quote_ident($1), false) WHERE current_schema()::text IS DISTINCT FROM $1",
    [schema],
  );
}

/** Runs `work` in one transaction on a connection of its own. If it throws, nothing is changed. */
export function inTransaction<Value>(url: string, work: (client: pg.Client) => Promise<Value>) {
  return withConnection(url, async (client) => {
    await enterSchema(client, schemaOf(url));
    await client.query("BEGIN").catch((error: unknown) => Promise.reject(unreachable(client, error)));
    const value = await work(client);
    await client.query("COMMIT");
    return value;
  });
}

export async function withConnection<Value>(url: string, work: (client: pg.Client) => Promise<Value>) {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 10_000 });
  // A lost connection also fails the query in flight, which is where it is reported.
  client.on("error", () => {});
  try {
    await client.connect().catch((error: unknown) => Promise.reject(unreachable(client, error)));
    return await work(client);
  } finally {
    await client.end();
  }
}

function unreachable({ host, port }: pg.Client, cause: unknown): Failure {
  return new Failure({
    kind: "transport",
    code: "DATABASE_UNREACHABLE",
    message: `Postgres at ${host}:${port} can't be used: ${messageOf(cause)}.`,
    suggestion:
      certificateRemedy(cause, DATABASE_CA_FILE) ??
      poolerRemedy(messageOf(cause)) ??
      "Check that it is running and that DATABASE_URL is right, or unset it to use embedded Postgres.",
    cause,
  });
}

function poolerRemedy(reason: string): string | undefined {
  if (reason.includes("statement pooling")) return "Set PgBouncer's pool_mode to session or transaction.";
  if (!reason.includes("unsupported startup parameter")) return undefined;
  return "A pooler such as PgBouncer refuses it. Take it out of DATABASE_URL, and set it with ALTER ROLE … SET.";
}
