import { expect, test } from "vitest";
import { Admission } from "../../../../libs/bot/requests/index.ts";

test("a member waits out the cooldown, which asking again doesn't extend", () => {
  const admission = new Admission({ cooldownMs: 10_000, queueLimit: 100 });
  expect(admission.admit("guild", "ada", 0).ok).toBe(true);
  expect(admission.admit("guild", "ada", 9000)).toEqual({
    ok: false,
    reason: "cooldown",
    until: new Date(10_000),
  });
  expect(admission.admit("guild", "bo", 9000).ok).toBe(true);
  expect(admission.admit("other guild", "ada", 9000).ok).toBe(true);
  expect(admission.admit("guild", "ada", 10_000).ok).toBe(true);
});

test("a flood takes half of the queue at most, and goes behind other guilds", () => {
  const admission = new Admission({ cooldownMs: 0, queueLimit: 100 });
  const flood = Array.from({ length: 500 }, () => admission.admit("loud", "ada", 0));
  expect(flood.filter(({ ok }) => ok)).toHaveLength(50);
  expect(flood[49]).toEqual({ ok: true, priority: 50 });
  expect(flood[50]).toEqual({ ok: false, reason: "busy" });
  expect(admission.admit("quiet", "bo", 0)).toEqual({ ok: true, priority: 1 });
  expect(admission.admit("loud", "ada", 60_000)).toEqual({ ok: true, priority: 1 });
});

test("a full queue is busy for everyone, at no cost to their cooldown", () => {
  const admission = new Admission({ cooldownMs: 10_000, queueLimit: 100 });
  admission.waiting = 100;
  expect(admission.admit("guild", "ada", 0)).toEqual({ ok: false, reason: "busy" });
  admission.waiting = 99;
  expect(admission.admit("guild", "ada", 1).ok).toBe(true);
});

test("a read of the queue neither forgets requests on their way to it, nor counts them twice", async () => {
  const admission = new Admission({ cooldownMs: 0, queueLimit: 100 });
  admission.admit("guild", "ada");
  await admission.recount(async () => {
    admission.admit("guild", "bo");
    return 0;
  });
  expect(admission.waiting).toBe(2);

  await admission.recount(async () => {
    admission.settle();
    admission.settle();
    return 2;
  });
  expect(admission.waiting).toBe(2);

  for (const length of [0, 40]) {
    await admission.recount(async () => length);
    expect(admission.waiting).toBe(length);
  }
});
