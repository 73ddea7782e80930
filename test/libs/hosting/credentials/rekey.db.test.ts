import { expect, onTestFinished, test } from "vitest";
import { rekey, saveGuildToken } from "../../../../libs/hosting/credentials/index.ts";
import { createStores } from "../../../support/stores.ts";

const OLD = "the old key that is long enough to be accepted";
const NEW = "the new key that is long enough to be accepted";

async function setUp() {
  const stores = await createStores("postgres");
  onTestFinished(() => stores.close());
  const connect = (...keys: string[]) => stores.connect({ GUILDBRIEF_ENCRYPTION_KEY: keys.join(",") });
  return { connect, before: await connect(OLD), during: await connect(NEW, OLD) };
}

test("after a rekey, the new key alone opens every sealed column, even one of a later release", async () => {
  const { connect, before, during } = await setUp();
  const tokens = Array.from({ length: 450 }, (_, index) => String(index));
  await before.db.guildToken.createMany({
    data: tokens.map((guildId) => ({ guildId, sealedToken: before.vault.seal(guildId), setAt: new Date() })),
  });
  await before.db.$executeRaw`CREATE TABLE later (sealed_note text)`;
  await before.db.$executeRaw`INSERT INTO later VALUES (${before.vault.seal("note")}), (NULL)`;

  const columns = await rekey(during);
  expect(columns.filter(({ resealed }) => resealed > 0)).toEqual([
    { table: "guild_tokens", column: "sealed_token", resealed: 450, unreadable: 0, remaining: 0 },
    { table: "later", column: "sealed_note", resealed: 1, unreadable: 0, remaining: 0 },
    { table: "installation", column: "sealed_secret", resealed: 1, unreadable: 0, remaining: 0 },
  ]);

  const after = await connect(NEW);
  const rows = await after.db.guildToken.findMany();
  expect(rows.filter(({ guildId, sealedToken }) => after.vault.open(sealedToken) === guildId)).toHaveLength(
    450,
  );
  expect(after.vault.derive("webhook")).toBe(before.vault.derive("webhook"));
  expect((await rekey(after)).filter(({ resealed }) => resealed > 0)).toEqual([]);
});

test("a token that is rotated during a rekey is not overwritten by its old value", async () => {
  const { before, during } = await setUp();
  await saveGuildToken(before, "1", "ghp_old");
  const waitingForLock = () => before.db.$queryRaw`
    SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`;

  let rekeying: Promise<unknown> | undefined;
  await before.db.$transaction(async (db) => {
    await saveGuildToken({ ...before, db }, "1", "ghp_new");
    rekeying = rekey(during);
    await expect.poll(waitingForLock).toHaveLength(1);
  });
  await rekeying;

  const { sealedToken } = await during.db.guildToken.findFirstOrThrow();
  expect([during.vault.open(sealedToken), during.vault.isCurrent(sealedToken)]).toEqual(["ghp_new", true]);
});
