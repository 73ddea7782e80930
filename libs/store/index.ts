export { restoreBackup } from "./backup/restore.ts";
export { saveBackup } from "./backup/save.ts";
export { openPostgres } from "./connection.ts";
export { connectDatabase, type Database } from "./database.ts";
export { startEmbeddedPostgres } from "./embedded/server.ts";
export * from "./generated/client.ts";
export { openVault } from "./keys.ts";
export { migrate } from "./migrate.ts";
export type { Vault } from "./vault.ts";
