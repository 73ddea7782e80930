import { randomUUID } from "node:crypto";
import { Failure, messageOf } from "../base/failure.ts";
import type { Database } from "./database.ts";
import type { Vault } from "./vault.ts";

/** Writes a sealed row and reads it back, in a transaction that leaves it as it was. */
export async function verifyDatabase(db: Database, vault: Vault): Promise<void> {
  try {
    const [denied] = await db.$queryRaw<{ name: string; privilege: string }[]>`
      SELECT relname::text AS name, privilege
      FROM pg_class, unnest(ARRAY['SELECT', 'INSERT', 'UPDATE', 'DELETE']) privilege
      WHERE relkind = 'r' AND relnamespace = quote_ident(current_schema())::regnamespace
        AND relname !~ '^_prisma_' AND NOT has_table_privilege(oid, privilege)`;
    if (denied) throw new Error(`this user has no ${denied.privilege} permission on ${denied.name}`);

    await db.$transaction(async (tx) => {
      const text = randomUUID();
      const row = { id: 2 };
      await tx.installation.create({ data: { ...row, sealedSecret: vault.seal(text) } });
      const { sealedSecret } = await tx.installation.delete({ where: row });
      if (vault.open(sealedSecret) !== text) throw new Error("a row came back changed");
    });
  } catch (cause) {
    throw new Failure({
      kind: "transport",
      code: "DATABASE_UNWRITABLE",
      message: `Postgres can't keep the bot's data: ${messageOf(cause).trim()}.`,
      suggestion: "Point DATABASE_URL at the primary, as the user who owns the tables, and check its disk.",
      cause,
    });
  }
}
