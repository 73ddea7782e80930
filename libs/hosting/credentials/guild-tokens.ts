import type { Database, Vault } from "../../store/index.ts";

/** The database, or a transaction on it. */
type Tokens = Pick<Database, "guildToken">;

export async function readGuildToken({ db, vault }: { db: Tokens; vault: Vault }, guildId: string) {
  const row = await db.guildToken.findUnique({ where: { guildId } });
  return row ? vault.open(row.sealedToken) : undefined;
}

export async function saveGuildToken(
  { db, vault }: { db: Tokens; vault: Vault },
  guildId: string,
  token: string,
): Promise<"set" | "rotated"> {
  const existed = (await db.guildToken.count({ where: { guildId } })) > 0;
  const values = { sealedToken: vault.seal(token), setAt: new Date() };
  await db.guildToken.upsert({ where: { guildId }, create: { guildId, ...values }, update: values });
  return existed ? "rotated" : "set";
}

/** Resolves to whether there was one. */
export async function removeGuildToken({ db }: { db: Tokens }, guildId: string): Promise<boolean> {
  const { count } = await db.guildToken.deleteMany({ where: { guildId } });
  return count > 0;
}

export function listGuildTokens(db: Tokens): Promise<{ guildId: string; setAt: Date }[]> {
  return db.guildToken.findMany({ select: { guildId: true, setAt: true }, orderBy: { setAt: "desc" } });
}
