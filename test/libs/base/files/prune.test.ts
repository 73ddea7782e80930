import { randomUUID } from "node:crypto";
import { readdirSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cacheFile, pruneCache } from "../../../../libs/base/files/index.ts";
import { folderCache } from "../../../../libs/models/index.ts";
import { cachedCopy, emptyCopy } from "../../../../libs/sources/cached-copy.ts";
import { tempFolder } from "../../../support/binary.ts";

/** A sparse file, which takes no room. */
function plant(path: string, daysOld: number, megabytes = 0): void {
  writeFileSync(path, "");
  truncateSync(path, megabytes * 1_000_000);
  const time = new Date(Date.now() - daysOld * 86_400_000);
  utimesSync(path, time, time);
}

test("a cache loses what is too old or too much, oldest first, and nothing that isn't its own", async () => {
  const folder = tempFolder();
  const plantIn = (name: string, daysOld: number, megabytes = 0) =>
    plant(join(folder, name), daysOld, megabytes);
  for (const daysOld of [1, 2, 3]) plantIn(`entry-${daysOld}`, daysOld, 4);
  plantIn("notes", 99, 99);
  await pruneCache(folder, { names: /^entry/, days: 30, megabytes: 10 });
  expect(readdirSync(folder)).toEqual(["entry-1", "entry-2", "notes"]);

  plantIn(`.${randomUUID()}.tmp`, 31);
  await pruneCache(folder, { names: /^entry/, days: 30, megabytes: 1 });
  expect(readdirSync(folder)).toEqual(["entry-1", "notes"]);
});

const answer = { version: 1, text: "Done", usage: { inputTokens: 1, outputTokens: 2 } } as const;

test.each([
  [
    "answers",
    ".",
    (digit: string) => `${digit.repeat(64)}.json`,
    (folder: string) => folderCache(folder).set("c".repeat(64), answer),
  ],
  [
    "listings",
    ".",
    (digit: string) => `${digit.repeat(8)}.json`,
    (folder: string) => cacheFile(folder, "subject", 1).write({}),
  ],
  [
    "repositories",
    "sources/v1",
    (digit: string) => digit.repeat(32),
    (folder: string) => cachedCopy(folder, "id").save({ ...emptyCopy(), checkedAt: new Date() }),
  ],
])("the cache of %s is pruned when it is written", async (_, subfolder, nameOf, write) => {
  const root = tempFolder({ [`${subfolder}/notes`]: "" });
  const folder = join(root, subfolder);
  plant(join(folder, nameOf("1")), 1);
  plant(join(folder, nameOf("2")), 100);
  await write(root);
  expect(readdirSync(folder)).toContain(nameOf("1"));
  expect(readdirSync(folder)).not.toContain(nameOf("2"));

  plant(join(folder, nameOf("3")), 2, 1000);
  await write(root);
  expect(readdirSync(folder)).toHaveLength(3);
});
