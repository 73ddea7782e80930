import { expect, test } from "vitest";
import { shardAllowance } from "../../../apps/gateway/members.ts";

function setUp() {
  const clock = { now: 0 };
  const take = shardAllowance(() => clock.now);
  const granted = (tries: number, guildOf: (index: number) => string, shard = 0) =>
    Array.from({ length: tries }, (_, index) => take(shard, guildOf(index))).filter(Boolean).length;
  return { clock, granted };
}

test("a shard sends at most 100 lookups in any minute, whatever other shards send", () => {
  const { clock, granted } = setUp();
  expect(granted(60, (index) => `early ${index}`)).toBe(60);
  clock.now = 59_000;
  expect(granted(200, (index) => `late ${index}`)).toBe(40);
  expect(granted(1, () => "elsewhere", 1)).toBe(1);
  clock.now = 61_000;
  expect(granted(200, (index) => `next ${index}`)).toBe(60);
});

test("busy guilds leave some for quiet ones", () => {
  const { granted } = setUp();
  expect(granted(500, () => "busy")).toBe(25);
  granted(500, (index) => `also busy ${index % 5}`);
  expect(granted(20, (index) => `quiet ${index}`)).toBe(20);
});
