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
