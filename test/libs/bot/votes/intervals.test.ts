import { expect, test } from "vitest";
import { verdictOf } from "../../../../libs/bot/votes/experiment.ts";
import { estimateMean, estimateShare } from "../../../../libs/bot/votes/intervals.ts";

const near = (...bounds: number[]) => bounds.map((bound) => expect.closeTo(bound, 2));
const side = (approval: number, opinions: number) => ({
  opinions,
  approval: estimateShare(approval, opinions),
});

test("intervals agree with the textbook's, and a unanimous few still leave doubt", () => {
  expect(estimateShare(0.5, 100).interval).toEqual(near(0.404, 0.596));
  expect(estimateShare(1, 3).interval).toEqual(near(0.4385, 1));
  expect(estimateMean([11, 12, 13, 14, 15])?.interval).toEqual(near(11.037, 14.963));
  expect(estimateMean([4, 6])).toEqual({ value: 5 });
});

test.each([
  [0, 1, 9, "too-few-votes"],
  [0, 1, 10, "branch"],
  [0.5, 0.7, 80, "too-few-votes"],
  [0.7, 0.5, 100, "live"],
  [0.6, 0.62, 400, "alike"],
])("approvals of %d and %d, from %d opinions a side, are %s", (live, branch, opinions, verdict) => {
  expect(verdictOf({ live: side(live, opinions), branch: side(branch, opinions) })).toBe(verdict);
});

test("equal prompts rarely get a winner, even for an admin who looks after each of 200 votes a side", () => {
  let seed = 1;
  const random = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
  function findsWinner(): boolean {
    let [live, branch] = [0, 0];
    for (let votes = 1; votes <= 200; votes++) {
      live += Number(random() < 0.6);
      branch += Number(random() < 0.6);
      const verdict = verdictOf({ live: side(live / votes, votes), branch: side(branch / votes, votes) });
      if (verdict === "live" || verdict === "branch") return true;
    }
    return false;
  }
  expect(Array.from({ length: 2000 }, findsWinner).filter(Boolean).length / 2000).toBeLessThan(0.07);
});
