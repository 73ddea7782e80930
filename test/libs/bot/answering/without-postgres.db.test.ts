import { describe, expect, inject, onTestFinished, test, vi } from "vitest";
import { hasRedis } from "../../../support/programs.ts";
import { sql } from "../../../support/sql.ts";
import { hoursAgo, newGuild, useBot } from "../support.ts";

describe.runIf(hasRedis)("with Postgres down and Redis up", () => {
  const bot = useBot({ roles: ["gateway", "resolver"] });

  function member() {
    const { ada, general } = newGuild(bot);
    general.fill(3, (index) => `We agreed on point ${index} of the plan.`, { start: hoursAgo(1) });
    return ada;
  }

  async function closeDatabase() {
    const name = new URL(bot.stores.databaseUrl).pathname.slice(1);
    const allow = (isAllowed: boolean) =>
      sql(inject("postgresUrl"), `ALTER DATABASE ${name} ALLOW_CONNECTIONS ${isAllowed}`);
    await allow(false);
    onTestFinished(async () => {
      await allow(true);
    });
    await bot.stores.dropConnections();
  }

  test("a guild whose opt-outs are known gets a summary, and any other a reason after eight tries", async () => {
    const [known, unknown] = [member(), member()];
    await known.run("summarize").reply();
    await closeDatabase();
    expect((await known.run("summarize", { type: "brief" }).reply()).text).toContain("3 messages");

    const queue = bot.services.cluster.inspect("summarize");
    const call = unknown.run("summarize");
    // In place of the minute that the tries take.
    const failed = await vi.waitUntil(async () => {
      await queue.promoteJobs().catch(() => {});
      return (await queue.getJobs(["failed"]))[0];
    }, 60_000);
    expect(call.edits.at(-1)!.text).toMatch(/^A fault on my side stopped this summary\. Try again/);
    // As Bull Board lists it.
    expect(failed).toMatchObject({
      attemptsMade: 8,
      progress: { outcome: "failed" },
      failedReason: expect.stringMatching(/^\w+\. The log has the details/),
    });
  }, 90_000);
});
