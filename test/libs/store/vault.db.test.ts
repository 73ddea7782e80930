import { statSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { createStores } from "../../support/stores.ts";

const OLD_KEY = "0".repeat(32);
const NEW_KEY = "1".repeat(32);

async function keyedStores() {
  const stores = await createStores("postgres");
  onTestFinished(() => stores.close());
  const vaultWith = async (key?: string) => (await stores.connect({ GUILDBRIEF_ENCRYPTION_KEY: key })).vault;
  return { stores, vaultWith };
}

test("sealed text opens after a key change, unless it was altered, and derived secrets stay the same", async () => {
  const { vaultWith } = await keyedStores();
  const before = await vaultWith(OLD_KEY);
  const sealed = before.seal("καλημέρα");
  expect(sealed).not.toBe(before.seal("καλημέρα"));

  const after = await vaultWith(`${NEW_KEY}, ${OLD_KEY}`);
  expect(after.open(sealed)).toBe("καλημέρα");
  expect([after.isCurrent(sealed), after.isCurrent(after.seal(""))]).toEqual([false, true]);
  expect(after.derive("a")).toBe(before.derive("a"));
  expect(after.derive("b")).not.toBe(after.derive("a"));
  expect(() => after.open(sealed.slice(0, -4))).toThrow("damaged");
});

test("a process with the wrong key doesn't start", async () => {
  const { vaultWith } = await keyedStores();
  await vaultWith(OLD_KEY);
  await expect(vaultWith(NEW_KEY)).rejects.toMatchObject({ code: "WRONG_ENCRYPTION_KEY" });
});

test("with no key set, one is made in a private file, and still opens its data once a key is chosen", async () => {
  const { stores, vaultWith } = await keyedStores();
  const sealed = (await vaultWith()).seal("kept");
  expect(statSync(join(stores.env.GUILDBRIEF_DATA_DIR!, "encryption.key")).mode & 0o777).toBe(0o600);
  expect((await vaultWith(NEW_KEY)).open(sealed)).toBe("kept");
});
