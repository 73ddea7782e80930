import { cpSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../../libs/base/installation.ts";
import { migrate } from "../../../libs/store/index.ts";
import { diffSchema } from "../../../scripts/schema-diff.ts";
import { tempFolder } from "../../support/binary.ts";
import { sql } from "../../support/sql.ts";
import { createStores } from "../../support/stores.ts";

async function emptyDatabase() {
  const stores = await createStores("postgres", { migrated: false });
  onTestFinished(() => stores.close());
  return stores.databaseUrl;
}

test("the migrations build exactly the Prisma schema, once, however many processes start together", async () => {
  const url = await emptyDatabase();
  const applied = await Promise.all([migrate(url), migrate(url), migrate(url)]);
  expect(applied.filter((names) => names.length > 0)).toHaveLength(1);
  expect(await diffSchema(url)).toBe("");

  await sql(url, "ALTER TABLE cluster_lease DROP COLUMN holder");
  expect(await diffSchema(url)).toContain('"holder"');
});

test("a migration that fails leaves the database as it was", async () => {
  const url = await emptyDatabase();
  const folder = tempFolder({
    "99990101000000_broken/migration.sql": "CREATE TABLE half (); SELECT nonsense;",
  });
  cpSync(packagePath("prisma/migrations"), folder, { recursive: true });

  await expect(migrate(url, folder)).rejects.toMatchObject({ code: "MIGRATION_FAILED" });
  expect(await sql(url, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);
});
