import { expect, onTestFinished, test, vi } from "vitest";
import { nicknameFinder } from "../../../../libs/bot/reading/nicknames.ts";

test("an absent gateway is waited for three times, and again once it has answered", async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  let isAway = true;
  const members = ({ userIds }: any, waitMs: number) =>
    new Promise((resolve) =>
      setTimeout(resolve, isAway ? waitMs : 100, isAway ? [] : [{ id: userIds[0], nickname: "Nick" }]),
    );
  const find = nicknameFinder({ members } as any);
  async function ask(guildId: string) {
    const started = Date.now();
    const found = find(guildId, [{ type: 0, author: { id: "7" } }] as any, new Set());
    const result = found.then((names) => [Date.now() - started, names.get("7")]);
    await vi.runAllTimersAsync();
    return result;
  }

  for (const waited of [1500, 1500, 1500, 0, 0]) expect(await ask("1")).toEqual([waited, ""]);
  isAway = false;
  expect(await ask("1")).toEqual([0, ""]);
  expect(await ask("1")).toEqual([0, "Nick"]);
  expect(await ask("2")).toEqual([100, "Nick"]);
});
