import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../../libs/base/installation.ts";
import { restoreBackup, saveBackup } from "../../../libs/store/index.ts";
import { tempFolder } from "../../support/binary.ts";
import { sql } from "../../support/sql.ts";
import { createStores } from "../../support/stores.ts";

const SPEND = "SELECT guild_id, nanodollars FROM model_spend ORDER BY 1";

async function database(options?: { migrated: boolean }) {
  const stores = await createStores("postgres", options);
  onTestFinished(() => stores.close());
  return stores.databaseUrl;
}

async function backupOfSpend() {
  const url = await database();
  await sql(
    url,
    `INSERT INTO model_spend (day, guild_id, nanodollars, unpriced_tokens)
     SELECT current_date, E'line\\n\\u2028"' || n, 9007199254740993 + n, 0 FROM generate_series(1, 120) n`,
  );
  const file = join(tempFolder(), "backup");
  expect(await saveBackup(url, file)).toBe(120);
  return { url, file };
}

test("a backup restores exactly, and never over data", async () => {
  const { url, file } = await backupOfSpend();
  const copy = await database({ migrated: false });
  expect(await restoreBackup(copy, file)).toBe(120);
  expect(await sql(copy, SPEND)).toEqual(await sql(url, SPEND));
  await expect(restoreBackup(copy, file)).rejects.toThrow("already in use");
});

test("a release's backup restores into an empty database that a start has already migrated further", async () => {
  const file = packagePath("test/fixtures/releases/b78b5f9/postgres/bot.backup");
  const [fresh, started] = [await database({ migrated: false }), await database()];
  expect(await restoreBackup(started, file)).toBe(await restoreBackup(fresh, file));
  const select = "SELECT id, cron, channel_ids, covered_until FROM digests";
  const digests = await sql(fresh, select);
  expect(digests).not.toEqual([]);
  expect(await sql(started, select)).toEqual(digests);
});

test("when the key is lost, all but the encrypted rows are restored, and a new key opens them", async () => {
  const stores = await createStores("postgres");
  onTestFinished(() => stores.close());
  const { db, vault } = await stores.connect();
  await db.guildToken.create({ data: { guildId: "1", sealedToken: vault.seal("token"), setAt: new Date() } });
  // Longer than one read of the file.
  const [kept] = await sql(
    stores.databaseUrl,
    "INSERT INTO joined_guilds VALUES ('1', repeat('é', 50000)) RETURNING id",
  );
  const file = join(tempFolder(), "backup");
  await saveBackup(stores.databaseUrl, file);

  const copy = await createStores("postgres");
  onTestFinished(() => copy.close());
  expect(await restoreBackup(copy.databaseUrl, file, { keyIsLost: true })).toBe(1);
  const restored = await copy.connect({ GUILDBRIEF_ENCRYPTION_KEY: "n".repeat(32) });
  expect(await restored.db.joinedGuild.findMany()).toMatchObject([kept]);
  expect(await restored.db.guildToken.count()).toBe(0);
});

test("a file that is cut off, foreign, missing or too new changes nothing", async () => {
  const { file } = await backupOfSpend();
  const copy = await database();
  const newer = JSON.stringify({ guildbrief_backup: 1, migrations: ["99990101000000_future"] });
  for (const [bytes, reason] of [
    [readFileSync(file).subarray(0, -30), "unexpected end of file"],
    [Buffer.from("plain text"), "can't be read as a backup"],
    [gzipSync(newer), "newer guildbrief"],
  ] as const) {
    writeFileSync(file, bytes);
    await expect(restoreBackup(copy, file)).rejects.toThrow(reason);
  }
  await expect(restoreBackup(copy, `${file}-missing`)).rejects.toThrow("no such file");
  expect(await sql(copy, SPEND)).toEqual([]);
});
