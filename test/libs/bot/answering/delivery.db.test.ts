import { afterEach, describe, expect, onTestFinished, test } from "vitest";
import { summarizeRequests } from "../../../../libs/bot/requests/index.ts";
import { hasRedis } from "../../../support/programs.ts";
import { EDIT, HISTORY, hoursAgo, newGuild, useBot } from "../support.ts";

// Each test starts its own resolver, so that it can first arrange the queue.
const bot = useBot({ roles: ["gateway"], env: { GUILDBRIEF_CONCURRENCY: "1" } });
afterEach(() => {
  bot.model.reset();
  return bot.stopRole("resolver");
});

const FOURTEEN_MINUTES = 14 * 60_000;
const GATEWAY_STEPS_IN = FOURTEEN_MINUTES + 30_000;
const TOO_LATE = "wasn't ready within the 15 minutes";

function lively() {
  const made = newGuild(bot);
  made.general.fill(3, undefined, { start: hoursAgo(1) });
  return made;
}

async function startResolver(env = {}) {
  const { services } = await bot.startRole("resolver", env);
  return { ...services, logged: (message: string) => services.logs.filter(({ msg }) => msg === message) };
}

async function restartGateway(env: Record<string, string>) {
  await bot.stopRole("gateway");
  return bot.startRole("gateway", env);
}

const waiting = () => bot.services.cluster.queue(summarizeRequests.queue).waiting();

/** Replaces the one waiting job by an altered copy. */
async function requeue({ attempts = 8, ...changes }: Record<string, any>) {
  const queue = bot.services.cluster.inspect("summarize");
  await expect.poll(waiting).toBe(1);
  const [job] = await queue.getJobs(["prioritized"]);
  await job!.remove();
  await queue.add("summarize", { ...(job!.data as object), ...changes }, { attempts, jobId: job!.id });
}

describe("exactly one answer", () => {
  test.each([HISTORY, EDIT])(
    "comes after %s fails for a while, and the model is paid once",
    async (route) => {
      const resolver = await startResolver();
      bot.discord.inject({ route, status: 502, times: 3 });
      const call = lively().ada.run("summarize");
      expect((await call.reply()).text).toContain("3 messages");
      expect(call.edits).toHaveLength(1);
      expect(bot.model.requests).toHaveLength(1);
      expect(resolver.logged("a job failed")).toMatchObject([{ err: { code: "DISCORD_UNAVAILABLE" } }]);
      expect(JSON.stringify(resolver.logs)).not.toContain(call.token);
      await expect
        .poll(() => resolver.metrics.metrics())
        .toContain('guildbrief_summaries_total{outcome="summarized"} 1');
    },
  );

  test("a rerun sends nothing when Discord took the edit and its worker never heard", async () => {
    const resolver = await startResolver();
    bot.discord.inject({ route: EDIT, dropResponse: true, times: 1 });
    const call = lively().ada.run("summarize");
    await expect.poll(() => resolver.logged("an earlier run had answered")).toHaveLength(1);
    expect(call.edits).toHaveLength(1);
  });

  test("the last failed attempt gives the reason", async () => {
    const call = lively().ada.run("summarize");
    await requeue({ attempts: 1 });
    onTestFinished(bot.discord.inject({ route: HISTORY, status: 503 }));
    await startResolver();
    expect((await call.reply()).text).toMatch(/^Discord isn't answering my requests\. Try again/);
  });

  test("an answer that Discord fails to take on the last attempt is still owed", async () => {
    const call = lively().ada.run("summarize");
    await requeue({ attempts: 1 });
    bot.discord.inject({ route: EDIT, status: 503, times: 2 });
    await startResolver();
    expect((await call.reply()).text).toContain("3 messages");
  });

  test("a reply that the asker deleted ends the job quietly", async () => {
    const resolver = await startResolver();
    const { ada } = lively();
    bot.discord.inject({ route: EDIT, status: 404, code: 10_008, times: 1 });
    ada.run("summarize");
    await expect
      .poll(() => resolver.logged("answered /summarize"))
      .toMatchObject([{ outcome: "undeliverable" }]);
    expect(ada.dms).toEqual([]);
  });
});

describe("near the token's fifteen minutes the asker is told", () => {
  test("by the gateway, when no resolver has come", async () => {
    const call = lively().ada.run("summarize", {}, { ageMs: GATEWAY_STEPS_IN });
    expect((await call.reply()).text).toContain(TOO_LATE);
    expect(await waiting()).toBe(0);
  });

  test("by the gateway, when the job has failed for good, even if Discord falters", async () => {
    const call = lively().ada.run("summarize", {}, { ageMs: GATEWAY_STEPS_IN - 1000 });
    bot.discord.inject({ route: EDIT, status: 503, times: 2 });
    await requeue({ range: "from a release that this one can't read" });
    const resolver = await startResolver();
    expect((await call.reply()).text).toContain(TOO_LATE);
    await expect.poll(() => resolver.logged("a job failed")).toHaveLength(1);
    expect(call.edits).toHaveLength(1);
  });

  test("by the resolver, when the model is still at work", async () => {
    await startResolver();
    const gate = bot.model.hold();
    const call = lively().ada.run("summarize", {}, { ageMs: FOURTEEN_MINUTES - 1000 });
    expect((await call.reply()).text).toContain(TOO_LATE);
    gate.release();
  });

  test("by direct message, when everything was down until the token had expired", async () => {
    const { ada } = lively();
    const call = ada.run("summarize");
    await requeue({ interactionId: bot.discord.openInteraction(ada, { ageMs: 20 * 60_000 }).id });
    call.expire();
    await startResolver();
    await expect.poll(() => ada.dms).toMatchObject([{ text: expect.stringContaining(TOO_LATE) }]);
    expect(bot.model.requests).toEqual([]);
  });
});

describe("a crowd", () => {
  test("one guild's long reads leave workers for the others", async () => {
    const [loud, quiet] = [lively(), lively()];
    await startResolver({ GUILDBRIEF_CONCURRENCY: "2" });
    const gate = bot.model.hold();
    const long = ["brief", "detailed"].map((type) => loud.ada.run("summarize", { type, since: "1d" }));
    await expect.poll(() => bot.services.cluster.inspect("summarize").getJobCountByTypes("delayed")).toBe(1);
    const short = quiet.ada.run("summarize");
    await expect.poll(() => gate.waiting).toBe(2);
    gate.release();
    for (const call of [...long, short]) expect((await call.reply()).text).toContain("3 messages");
  });

  test("long reads that wait their turn count against the limit, and don't call Discord", async () => {
    const { ada } = lively();
    await restartGateway({ GUILDBRIEF_QUEUE_LIMIT: "2" });
    const resolver = await startResolver({ GUILDBRIEF_CONCURRENCY: "4" });
    const gate = bot.model.hold();
    const ask = () => ada.run("summarize", { since: "1d", private: true });
    const postponements = async () =>
      Number(/outcome="postponed"} (\d+)/.exec(await resolver.metrics.metrics())?.[1] ?? 0);
    const running = ask();
    await expect.poll(() => gate.waiting).toBe(1);
    // The gateway counts the running one as waiting until it next reads the queue.
    const first = ask();
    await expect.poll(postponements).toBeGreaterThanOrEqual(3);
    const second = ask();
    await expect.poll(postponements).toBeGreaterThanOrEqual(7);

    // A read of the queue may miss one that is in a worker's hands for a moment, so one more may get in.
    const spare = ask();
    expect((await ask().reply()).text).toContain("busy");
    expect(bot.discord.requests.filter(({ path }) => path.includes(first.token))).toHaveLength(1);
    gate.release();
    for (const call of [running, first, second]) expect((await call.reply()).text).toContain("3 messages");
    await spare.reply();
  });

  test("a quiet guild overtakes a flood, and a full queue says so at once", async () => {
    const [loud, quiet] = [lively(), lively()];
    const order: string[] = [];
    const ask = async (name: string, { ada }: typeof loud) => {
      await ada.run("summarize", { private: true }).reply();
      order.push(name);
    };
    const gateway = await restartGateway({ GUILDBRIEF_QUEUE_LIMIT: "5" });
    const calls = [...[1, 2, 3, 4].map(() => ask("loud", loud)), ask("quiet", quiet)];
    await expect.poll(waiting).toBe(5);

    expect(await quiet.bo.run("summarize").reply()).toMatchObject({
      ephemeral: true,
      text: expect.stringContaining("busy"),
    });
    expect(await gateway.services.metrics.metrics()).toContain('admissions_total{result="busy"} 1');
    await startResolver();
    await Promise.all(calls);
    expect(order.indexOf("quiet")).toBeLessThan(2);
  });

  test("a member who asks again too soon is told when they can, privately", async () => {
    await restartGateway({ GUILDBRIEF_COOLDOWN_SECONDS: "600" });
    await startResolver();
    const { ada } = lively();
    expect((await ada.run("summarize", { since: "typo" }).reply()).text).toContain("can't be read as a time");
    expect((await ada.run("summarize").reply()).text).toContain("3 messages");
    expect(await ada.run("summarize").reply()).toMatchObject({
      ephemeral: true,
      text: expect.stringMatching(/ask again <t:\d+:R>/),
    });
  });

  test.runIf(hasRedis)("what can't be queued is told so", async () => {
    await bot.stores.redis!.kill();
    onTestFinished(() => bot.stores.redis!.start());
    expect((await lively().ada.run("summarize").reply()).text).toContain("I couldn't queue your summary");
  });
});
