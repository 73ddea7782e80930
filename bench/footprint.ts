import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import pLimit from "p-limit";
import type { Cleanup } from "../libs/base/lifecycle.ts";
import { addGuilds, ask, connectGuilds, fillToTwentyChannels, openStage, repositoryOf } from "./guilds.ts";

const FIRST_SUMMARIES = 10;
const GUILDS = 1000;

function megabytes(file: string, field: string): number {
  return Number(new RegExp(`^${field}:\\s+(\\d+) kB`, "m").exec(readFileSync(file, "utf8"))?.[1]) / 1024;
}

/** Postgres's processes share their code and buffers, so each is counted by its share of those. */
function postgresMb(dataDir: string): number {
  const server = Number.parseInt(readFileSync(join(dataDir, "postgres/postmaster.pid"), "utf8"));
  let total = 0;
  for (const pid of readdirSync("/proc").filter((name) => /^\d+$/.test(name))) {
    try {
      const parent = Number(/^PPid:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]);
      if (Number(pid) === server || parent === server) total += megabytes(`/proc/${pid}/smaps_rollup`, "Pss");
    } catch {
      // The process has ended since it was listed.
    }
  }
  return total;
}

/** `guildbrief start` as on a small server: every role in one process, on embedded Postgres, with no Redis. */
async function startSmall(cleanup: Cleanup, count: number) {
  const stage = await openStage(cleanup, {}, "postgres");
  const guilds = addGuilds(stage, count, 100);
  guilds.forEach(fillToTwentyChannels);
  const { pid } = await stage.start();
  return { stage, guilds, status: `/proc/${pid}/status` };
}

export async function measureFirstFootprint(cleanup: Cleanup) {
  const { guilds, status } = await startSmall(cleanup, FIRST_SUMMARIES);
  for (const guild of guilds) await ask(guild).reply();
  return { resident_mb: megabytes(status, "VmRSS") };
}

/** Each guild has a repository of its own, and asks for a summary, 32 at a time. */
export async function measureLoadedFootprint(cleanup: Cleanup) {
  const { stage, guilds, status } = await startSmall(cleanup, GUILDS);
  await connectGuilds(stage, guilds, repositoryOf(1500));
  // The benchmark's own connections would be counted as the bot's.
  await stage.services.db.$disconnect();

  let postgres = 0;
  await pLimit(32).map(guilds, async (guild, index) => {
    assert.match((await ask(guild).reply(undefined, 120_000)).text, /system\/default\.md/);
    if (index % 100 === 99) postgres = Math.max(postgres, postgresMb(stage.env.HOME!));
  });
  const peak = megabytes(status, "VmHWM");
  return { total_mb: peak + postgres, process_peak_mb: peak, postgres_mb: postgres };
}
