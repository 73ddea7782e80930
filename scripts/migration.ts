// `npm run migration NAME` writes the migration that takes the last one's result to prisma/*.prisma.
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../libs/base/installation.ts";
import { migrate, startEmbeddedPostgres } from "../libs/store/index.ts";
import { createLogger } from "../libs/telemetry/index.ts";
import { diffSchema } from "./schema-diff.ts";

const name = process.argv[2];
if (!name || !/^[a-z0-9_]+$/.test(name)) {
  console.error("Name the migration in lower case, as in: npm run migration add_digest_language");
  process.exit(1);
}

const scratch = await mkdtemp(join(tmpdir(), "guildbrief-migration-"));
const postgres = await startEmbeddedPostgres(
  scratch,
  createLogger({ level: "warn", destination: process.stderr }),
);
try {
  await migrate(postgres.url);
  const sql = await diffSchema(postgres.url);
  if (sql) {
    const stamp = new Date().toISOString().replaceAll(/\D/g, "").slice(0, 14);
    const folder = packagePath("prisma/migrations", `${stamp}_${name}`);
    await mkdir(folder);
    await writeFile(join(folder, "migration.sql"), sql);
    console.log(`Wrote ${folder}. Read it before you commit: it must keep what users have stored.`);
  } else {
    console.log("The migrations already match the schema.");
  }
} finally {
  await postgres.close();
  await rm(scratch, { recursive: true });
}
