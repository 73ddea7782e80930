import { readFile } from "node:fs/promises";
import { removeStopwords } from "stopword";
import { z } from "zod";
import { extractAnswer } from "../libs/summary/extractive/index.ts";
import { ranked, sum } from "../libs/summary/extractive/vectors.ts";
import { indexOfMarker, markerOf } from "../libs/summary/markers.ts";
import { tokenize } from "./rouge-score.ts";

const CITATIONS = 3;
const K1 = 1.2;
const B = 0.75;

const meeting = z.object({
  turns: z.array(z.object({ speaker: z.string(), text: z.string() })),
  questions: z.array(z.object({ question: z.string(), spans: z.array(z.tuple([z.number(), z.number()])) })),
});

/** Plain Okapi BM25: the indexes of the turns, best first. */
function bm25(turns: string[][], query: string[]): number[] {
  const usual = sum(turns, ({ length }) => length) / turns.length;
  const terms = [...new Set(query)].map((term) => {
    const users = turns.filter((words) => words.includes(term)).length;
    return { term, rarity: Math.log(1 + (turns.length - users + 0.5) / (users + 0.5)) };
  });
  return ranked(turns.keys(), (index) =>
    sum(terms, ({ term, rarity }) => {
      const words = turns[index]!;
      const count = words.filter((word) => word === term).length;
      return (rarity * count * (K1 + 1)) / (count + K1 * (1 - B + (B * words.length) / usual));
    }),
  );
}

/**
 * How often one of an answer's first three citations lies in a span that QMSum's annotators marked (Zhong et al., 2021).
 * The file has a meeting a line: `{ turns: [{ speaker, text }], questions: [{ question, spans }] }`.
 */
export async function benchQuestions(path: string) {
  const lines = (await readFile(path, "utf8")).trim().split("\n");
  const results = [];
  for (const { turns, questions } of lines.map((line) => meeting.parse(JSON.parse(line)))) {
    const messages = turns.map(({ speaker, text }, index) => ({
      marker: markerOf(index),
      author: speaker,
      text,
    }));
    const words = turns.map(({ text }) => tokenize(text));
    const keywords = words.map((all) => removeStopwords(all));
    for (const { question, spans } of questions) {
      const hits = (cited: number[]) =>
        cited.slice(0, CITATIONS).some((turn) => spans.some(([from, to]) => from <= turn && turn <= to));
      const { text, isAnswered } = await extractAnswer(messages, question);
      results.push({
        extractive: hits((text.match(/(?<=\[)m\d+(?=\])/g) ?? []).map(indexOfMarker)),
        bm25: hits(bm25(words, tokenize(question))),
        bm25_without_stop_words: hits(bm25(keywords, removeStopwords(tokenize(question)))),
        called_unanswered: !isAnswered,
      });
    }
  }
  const names = ["extractive", "bm25", "bm25_without_stop_words", "called_unanswered"] as const;
  const all = results;
  const shares = names.map(
    (name) => [name, all.filter((result) => result[name]).length / all.length] as const,
  );
  return { questions: all.length, ...Object.fromEntries(shares) };
}
