import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { databaseLedger } from "../../../libs/models/index.ts";
import { backends, createStores, type Stores } from "../../support/stores.ts";
import { CENT_A_CALL, FULL_ANSWER, mapCache, open, outcomeOf, sharedStandIn } from "./set-up.ts";

const standIn = sharedStandIn();
const count = (outcomes: string[], wanted: string) => outcomes.filter((outcome) => outcome === wanted).length;

describe.each(backends)("two processes on %s", (backend) => {
  let stores: Stores;
  let processes: Awaited<ReturnType<Stores["connect"]>>[];

  beforeAll(async () => {
    stores = await createStores(backend);
    processes = [await stores.connect(), await stores.connect()];
  });
  beforeEach(() => processes[0]!.db.modelSpend.deleteMany().then(() => {}));
  afterAll(() => stores.close());

  const start = (env = {}, timing = {}) =>
    Promise.all(
      processes.map(({ cluster, db, log }) =>
        open(
          { ...standIn().env, ...CENT_A_CALL, ...env },
          { cluster, ledger: databaseLedger(db), log, timing },
        ),
      ),
    );

  // First, since a window stays open for as long as the call that opened it asked.
  test("share a provider's requests a minute, and the one that waits is served", async () => {
    const pair = await start({ GUILDBRIEF_MODEL_REQUESTS_PER_MINUTE: "1" }, { rateWindowSeconds: 1 });
    const startedAt = Date.now();
    await Promise.all(pair.map(({ models, request }) => models.complete(request())));
    expect(Date.now() - startedAt).toBeGreaterThan(900);
    expect(standIn().count).toBe(2);
  });

  test("never overshoot a cap together, and a restart or a wipe of Redis doesn't reset it", async () => {
    const caps = { GUILDBRIEF_GUILD_DAILY_BUDGET_USD: "0.05", GUILDBRIEF_DAILY_BUDGET_USD: "0.08" };
    const pair = await start(caps);
    standIn().always(FULL_ANSWER);

    async function flood(guildId: string) {
      const calls = Array.from({ length: 30 }, (_, index) => {
        const { models, request } = pair[index % 2]!;
        return outcomeOf(models.complete(request(`text ${index}`), { guildId }));
      });
      const outcomes = await Promise.all(calls);
      await expect.poll(overallCents).toBe(standIn().count);
      return outcomes;
    }
    const overallCents = async () =>
      Number((await processes[0]!.db.modelSpend.findFirst({ where: { guildId: "*" } }))?.nanodollars) / 1e7;

    const first = await flood("1");
    expect([count(first, "answered"), count(first, "GUILD_BUDGET_SPENT")]).toEqual([5, 25]);
    expect(count(await flood("2"), "answered")).toBe(3);

    await stores.redis?.wipe();
    const [{ models, request }] = await start(caps);
    expect(await outcomeOf(models.complete(request(), { guildId: "3" }))).toBe("BUDGET_SPENT");
  });

  test("record what a call really cost, and keep a guild's total only for 30 days", async () => {
    let now = Date.parse("2026-11-01T12:00:00Z");
    const [{ models, request }] = await start({}, { now: () => now });
    standIn().always("ok");
    await models.complete(request(), { guildId: "1" });
    now += 30 * 86_400_000;
    await models.complete(request(), { guildId: "2" });
    await models.close();

    expect(await processes[0]!.db.modelSpend.findMany()).toEqual(
      expect.arrayContaining([
        { day: new Date("2026-11-01"), guildId: "*", nanodollars: 100_000n, unpricedTokens: 0n },
        { day: new Date("2026-12-01"), guildId: "2", nanodollars: 100_000n, unpricedTokens: 0n },
      ]),
    );
    expect(await processes[0]!.db.modelSpend.count({ where: { guildId: "1" } })).toBe(0);
  });

  test("share one call for identical requests", async () => {
    const pair = await start();
    const cache = mapCache();
    standIn().latencyMs = 100;
    const answers = await Promise.all(
      pair.map(({ models, request }) => models.complete(request(), { guildId: "1", cache })),
    );
    expect(answers.filter(({ cached }) => cached)).toHaveLength(1);
    expect(standIn().count).toBe(1);
  });

  test("share a provider's tokens a minute", async () => {
    const [one, other] = await start({
      ...standIn().openaiEnv,
      GUILDBRIEF_MODEL: "gpt-4o",
      GUILDBRIEF_MODEL_TOKENS_PER_MINUTE: "1024",
    });
    await one.models.complete(one.request("1".repeat(1800)));

    const waiting = other.models.complete(other.request("2".repeat(1800)), {
      signal: AbortSignal.timeout(200),
    });
    expect(await outcomeOf(waiting)).toBe("TimeoutError");
    expect(standIn().count).toBe(1);
    expect(await outcomeOf(other.models.complete(other.request("short")))).toBe("answered");
  });
});
