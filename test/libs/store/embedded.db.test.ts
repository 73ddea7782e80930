import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startEmbeddedPostgres } from "../../../libs/store/index.ts";
import { createLogger } from "../../../libs/telemetry/index.ts";
import { tempFolder } from "../../support/binary.ts";
import { sql } from "../../support/sql.ts";

const log = createLogger({ level: "silent", destination: process.stderr });

test("embedded Postgres is shared, comes back after kill -9, and stops with its last user", async () => {
  // A temporary folder is private, as root's home is.
  const folder = join(tempFolder(), "data folder");
  const pidFile = join(folder, "postgres/postmaster.pid");
  const start = async () => {
    const postgres = await startEmbeddedPostgres(folder, log);
    onTestFinished(() => postgres.close());
    return postgres;
  };

  const [first, second] = await Promise.all([start(), start()]);
  expect(second.url).toBe(first.url);
  await sql(first.url, "CREATE TABLE notes AS SELECT 'καλημέρα' AS text");
  await first.close();

  const killed = readFileSync(pidFile, "utf8");
  process.kill(Number.parseInt(killed), "SIGKILL");
  await expect.poll(() => readFileSync(pidFile, "utf8").split("\n")[0]).not.toBe(killed.split("\n")[0]);
  await expect.poll(() => sql(second.url, "SELECT text FROM notes")).toEqual([{ text: "καλημέρα" }]);
  await second.close();
  expect(existsSync(pidFile)).toBe(false);

  // In a new container, a dead server's id may belong to another process.
  writeFileSync(pidFile, killed.replace(/^\d+/, String(process.pid)));
  expect(await sql((await start()).url, "SELECT length(text) FROM notes")).toEqual([{ length: 8 }]);
});
