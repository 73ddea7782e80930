import { expect, test } from "vitest";
import { textRank } from "../../../../bench/rouge-baselines.ts";
import { rouge, tokenize } from "../../../../bench/rouge-score.ts";

test("ROUGE agrees with a worked example, and counts a repeated word once for each match", () => {
  expect(rouge(tokenize("The gunman kill police"), tokenize("Police killed the gunman."))).toEqual({
    rouge1: 3 / 4,
    rouge2: 1 / 3,
    rougeL: 2 / 4,
  });
  expect(rouge(tokenize("the the the"), tokenize("the")).rouge1).toBe(0.5);
});

test("TextRank puts first the sentence that the others lead to", () => {
  const sentences = [
    "cats chase mice",
    "rain fell overnight",
    "cats and dogs share gardens",
    "dogs bury bones",
  ];
  expect(textRank(sentences, { dropStopWords: true })).toEqual([2, 0, 3, 1]);
});
