import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { startBot } from "../support/bot.ts";
import { startProcess } from "../support/process.ts";
import { anyBackend } from "../support/stores.ts";

const LONG_AGO = new Date(0);

test("posts one digest when a worker is killed just after Discord accepts it", async () => {
  // By this clock, the digest's first run is already due.
  const now = () => new Date(Date.now() - 25 * 3_600_000);
  const bot = await startBot({ backend: anyBackend, roles: ["gateway"], options: { gateway: { now } } });
  onTestFinished(() => bot.close());
  const { db } = bot.services;
  const { general, owner } = bot.discord.addGuild();
  general.fill(5);
  await owner.run("digest create", { schedule: "daily" }).reply();

  bot.discord.inject({ route: "POST /channels/:channel/messages", withholdResponse: true, times: 1 });
  const posted = once(bot.discord, "post");
  const worker = await startProcess(bot.env, { roles: ["resolver"] });
  onTestFinished(() => void worker.stop("SIGKILL"));
  await posted;
  await worker.stop("SIGKILL");

  // In place of waiting minutes for the nonce, the dead worker's locks and the claim to run out.
  bot.discord.forgetNonces();
  await bot.stores.redis?.wipe();
  await db.clusterLease.deleteMany();
  const { runUntil } = await db.digest.findFirstOrThrow();
  await db.digest.updateMany({ data: { wakeAt: LONG_AGO } });

  await bot.startRole("resolver");
  await expect
    .poll(() => db.digest.findFirst(), { timeout: 50_000 })
    .toMatchObject({ runId: null, coveredUntil: runUntil });
  expect(general.posts).toHaveLength(1);
});
