import { readFile } from "node:fs/promises";
import { z } from "zod";
import type { MarkedMessage } from "../libs/summary/extractive/index.ts";

const sample = z.object({
  messages: z.array(
    z.object({
      line: z.number(),
      minute: z.number(),
      author: z.string(),
      text: z.string(),
      answers: z.array(z.number()),
      conversation: z.number(),
    }),
  ),
});

export interface LabelledMessage extends MarkedMessage {
  /** The markers of the messages that it answers. The engine never reads this or `conversation`. */
  answers: string[];
  conversation: number;
}

/**
 * Reads stretches of the Ubuntu IRC corpus, one a line: Kummerfeld and others, "A Large-Scale Corpus for Conversation
 * Disentanglement", ACL 2019, CC BY 4.0. A nickname that leads a message is written as a mention.
 */
export async function readIrc(path: string): Promise<LabelledMessage[][]> {
  const lines = (await readFile(path, "utf8")).trim().split("\n");
  return lines.map((json) =>
    sample.parse(JSON.parse(json)).messages.map(({ line, minute, answers, ...message }) => ({
      ...message,
      marker: `m${line}`,
      time: new Date(minute * 60_000),
      answers: answers.map((answered) => `m${answered}`),
    })),
  );
}
