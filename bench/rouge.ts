import { readFile } from "node:fs/promises";
import { z } from "zod";
import { extractSummary } from "../libs/summary/extractive/index.ts";
import { firstN, random, textRank } from "./rouge-baselines.ts";
import { type Rouge, rouge, tokenize } from "./rouge-score.ts";

const RANDOM_SEEDS = 20;
const MEASURES = ["rouge1", "rouge2", "rougeL"] as const;

/** Baselines get the obvious clean-up too: without it they would spend their words on "Yeah" and "Okay". */
const MIN_SENTENCE_WORDS = 5;

const meeting = z.object({
  summary: z.string(),
  turns: z.array(z.object({ speaker: z.string(), content: z.string() })),
});

type Turn = z.infer<typeof meeting>["turns"][number];

/** Takes out the transcribers' notes, such as `{vocalsound}`, and their space before punctuation. */
const tidy = (text: string) =>
  text
    .replace(/\{\w+\}/g, "")
    .replace(/\s+/g, " ")
    .replace(/ ([.,?!])/g, "$1")
    .trim();

function sentencesOf(turns: Turn[]): Turn[] {
  return turns
    .flatMap(({ speaker, content }) =>
      content.split(/(?<=[.?!]) /).map((sentence) => ({ speaker, content: sentence })),
    )
    .filter(({ content }) => tokenize(content).length >= MIN_SENTENCE_WORDS);
}

/** Exactly `length` words of the best-ranked sentences, in the order they were said. */
function fill(sentences: string[][], ranking: number[], length: number): string[] {
  const taken: [index: number, words: string[]][] = [];
  let room = length;
  for (const index of ranking) {
    const words = sentences[index]!.slice(0, room);
    taken.push([index, words]);
    if ((room -= words.length) === 0) break;
  }
  return taken.sort(([a], [b]) => a - b).flatMap(([, words]) => words);
}

function combine(scores: Rouge[], reduce: (values: number[]) => number): Rouge {
  const [rouge1, rouge2, rougeL] = MEASURES.map((measure) => reduce(scores.map((score) => score[measure])));
  return { rouge1: rouge1!, rouge2: rouge2!, rougeL: rougeL! };
}

const mean = (values: number[]) => values.reduce((total, value) => total + value, 0) / values.length;
const best = (scores: Rouge[]) => combine(scores, (values) => Math.max(...values));

function prepare(line: string) {
  const { summary, turns: raw } = meeting.parse(JSON.parse(line));
  const turns = raw
    .map(({ speaker, content }) => ({ speaker, content: tidy(content) }))
    .filter((turn) => turn.content);
  const sentences = sentencesOf(turns);
  const texts = sentences.map(({ content }) => content);
  return {
    reference: tokenize(summary),
    messages: turns.map(({ speaker, content }, index) => ({
      marker: `m${index + 1}`,
      author: speaker,
      text: content,
    })),
    bare: texts.map(tokenize),
    attributed: sentences.map(({ speaker, content }) => tokenize(`${speaker} ${content}`)),
    rankings: {
      first: [firstN(texts)],
      random: Array.from({ length: RANDOM_SEEDS }, (_, seed) => random(texts, seed + 1)),
      textRank: [textRank(texts, { dropStopWords: false })],
      textRankWithoutStopWords: [textRank(texts, { dropStopWords: true })],
    },
  };
}

type Meeting = ReturnType<typeof prepare>;

async function compare(meetings: Meeting[], type: string) {
  // Headings and speakers' names count toward our length, since a reader reads them.
  const texts = await Promise.all(meetings.map(({ messages }) => extractSummary(messages, { type })));
  const summaries = texts.map(({ text }) => tokenize(text.replace(/\[m\d+\]/g, "")));

  /** A baseline is run with and without speakers' names, and keeps its better figure on each measure. */
  const baseline = (name: keyof Meeting["rankings"]) =>
    best(
      (["bare", "attributed"] as const).map((form) => {
        const scores = meetings.flatMap((each, index) =>
          each.rankings[name].map((ranking) =>
            rouge(fill(each[form], ranking, summaries[index]!.length), each.reference),
          ),
        );
        return combine(scores, mean);
      }),
    );

  const extractive = combine(
    meetings.map(({ reference }, index) => rouge(summaries[index]!, reference)),
    mean,
  );
  const baselines = {
    first_n: baseline("first"),
    random: baseline("random"),
    textrank: best([baseline("textRank"), baseline("textRankWithoutStopWords")]),
  };
  const toBeat = best(Object.values(baselines));
  return {
    mean_words: mean(summaries.map((words) => words.length)),
    extractive,
    ...baselines,
    beats_baselines: MEASURES.every((measure) => extractive[measure] > toBeat[measure]),
  };
}

/**
 * Scores the extractive engine against baselines of exactly its length, as mean ROUGE F1. The file holds meetings
 * from QMSum (Zhong et al., 2021), one a line: `{ summary, turns: [{ speaker, content }] }`.
 */
export async function benchRouge(path: string) {
  const meetings = (await readFile(path, "utf8")).trim().split("\n").map(prepare);
  return {
    meetings: meetings.length,
    brief: await compare(meetings, "brief"),
    detailed: await compare(meetings, "detailed"),
  };
}
