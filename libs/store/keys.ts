import { randomBytes } from "node:crypto";
import { join } from "node:path";
import type { StoreSettings } from "../config/index.ts";
import type { Logger } from "../telemetry/index.ts";
import type { Database } from "./database.ts";
import { ensureSecretFile, readSecretFile } from "./secret-file.ts";
import { createCipher, createVault, type Vault } from "./vault.ts";

/** Opens the vault, and fails now rather than at some later read if this database was sealed with another key. */
export async function openVault(db: Database, settings: StoreSettings, log: Logger): Promise<Vault> {
  const cipher = createCipher(await findKeys(settings, log));
  await db.installation.createMany({
    data: { id: 1, sealedSecret: cipher.seal(randomBytes(32).toString("hex")) },
    skipDuplicates: true,
  });
  const { sealedSecret } = await db.installation.findUniqueOrThrow({ where: { id: 1 } });
  return createVault(cipher, cipher.open(sealedSecret));
}

async function findKeys(settings: StoreSettings, log: Logger): Promise<[string, ...string[]]> {
  const keyFile = join(settings.dataDir, "encryption.key");
  const [first, ...older] = settings.encryptionKeys ?? [];
  if (first) {
    // A key made before the operator chose one still opens what it sealed.
    const made = await readSecretFile(keyFile).catch(() => undefined);
    return [first, ...older, ...(made ? [made] : [])];
  }
  if (settings.databaseUrl) {
    log.warn(
      `GUILDBRIEF_ENCRYPTION_KEY is not set, so the key in ${keyFile} is used. Back it up with the database.`,
    );
  }
  return [await ensureSecretFile(keyFile)];
}
