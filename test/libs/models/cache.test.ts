import { mkdtemp, readdir, rm, stat, utimes, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { cacheKeyOf, folderCache } from "../../../libs/models/index.ts";
import { mapCache, open, outcomeOf, sharedStandIn } from "./set-up.ts";

const standIn = sharedStandIn();

test("a repeated request is free, even with no budget left", async () => {
  const cache = mapCache();
  const first = await open(standIn().env);
  const paid = await first.models.complete(first.request(), { cache });

  const { models, request } = await open({ ...standIn().env, GUILDBRIEF_DAILY_BUDGET_USD: "0" });
  const heard: string[] = [];
  const again = await models.complete(request(), { cache, onText: (text) => heard.push(text) });
  expect(again).toEqual({ ...paid, cached: true, cost: 0 });
  expect(heard).toEqual([paid.text]);
  expect(standIn().count).toBe(1);
});

test("any difference in prompt, model or parameters changes the fingerprint", async () => {
  const { model } = await open(standIn().env);
  const base = { model, system: "ab", user: "c" };
  const variants = [
    base,
    { ...base, system: "a", user: "bc" },
    { ...base, system: "aB" },
    { ...base, user: "C" },
    { ...base, schema: { type: "object" } },
    ...[{ id: "other" }, { maxOutputTokens: 1 }, { temperature: 0 }, { topP: 0 }].map((change) => ({
      ...base,
      model: { ...model, ...change },
    })),
  ];
  expect(new Set(variants.map(cacheKeyOf)).size).toBe(variants.length);
});

test("a truncated or unacceptable answer is not kept", async () => {
  const { models, request } = await open(standIn().env);
  const cache = mapCache();
  standIn().next({ text: "Half", stop: "truncated" }, "Not JSON");
  await models.complete(request(), { cache });
  await models.complete(request(), { cache, accept: (text) => text.startsWith("{") });
  expect(cache.answers.size).toBe(0);
});

test("a broken cache costs nobody their answer", async () => {
  const { models, request } = await open(standIn().env);
  const broken = () => Promise.reject(new Error("disk full"));
  expect(await outcomeOf(models.complete(request(), { cache: { get: broken, set: broken } }))).toBe(
    "answered",
  );
});

test("identical requests in flight share one call, within a guild", async () => {
  const { models, request } = await open(standIn().env);
  const answers = await Promise.all(
    ["1", "1", "1", "2"].map((guildId) => models.complete(request(), { guildId })),
  );
  expect(answers.map(({ cached }) => cached)).toEqual([false, true, true, false]);
  expect(standIn().count).toBe(2);
});

test("when the first asker cancels, the others still get their answer", async () => {
  const { models, request } = await open(standIn().env);
  const gate = standIn().hold();
  const first = new AbortController();
  const outcomes = [first.signal, undefined].map((signal) =>
    outcomeOf(models.complete(request(), { signal })),
  );
  await expect.poll(() => gate.waiting).toBe(1);

  first.abort();
  expect(await outcomes[0]).toBe("AbortError");
  gate.release();
  expect(await outcomes[1]).toBe("answered");
});

test("the folder cache is private, ignores damage, and sweeps only its own old files", async () => {
  const folder = await mkdtemp(join(tmpdir(), "guildbrief-answers-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const [fresh, old, damaged] = ["a".repeat(64), "b".repeat(64), "c".repeat(64)];
  const answer = { version: 1, text: "Done", usage: { inputTokens: 1, outputTokens: 2 } } as const;

  await folderCache(folder).set(old, answer);
  await writeFile(join(folder, `${damaged}.json`), '{"version":1,"te');
  await writeFile(join(folder, "notes.txt"), "Mine");
  for (const name of [`${old}.json`, "notes.txt"]) await utimes(join(folder, name), 0, 0);

  const cache = folderCache(folder);
  expect([await cache.get(old), await cache.get(damaged)]).toEqual([undefined, undefined]);
  await cache.set(fresh, answer);
  expect(await cache.get(fresh)).toEqual(answer);
  expect((await stat(join(folder, `${fresh}.json`))).mode & 0o777).toBe(0o600);
  expect((await readdir(folder)).sort()).toEqual([`${fresh}.json`, `${damaged}.json`, "notes.txt"]);
});
