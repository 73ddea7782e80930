import { type Analysis, analyze } from "./analysis.ts";
import { type Pace, runPaced } from "./pace.ts";
import { Titler } from "./titles.ts";
import type { MarkedMessage } from "./types.ts";

/** One conversation: its title, as plain text, and the markers of its messages. */
export interface Outline {
  title: string;
  markers: string[];
}

export async function listConversations(
  { posts, rarity, conversations }: Analysis,
  pace: Pace,
): Promise<Outline[]> {
  const titler = new Titler(posts, rarity, pace);
  const outlines: Outline[] = [];
  for (const talk of conversations) {
    outlines.push({ title: await titler.title(talk), markers: talk.map(({ message }) => message.marker) });
  }
  return outlines;
}

export function extractConversations(
  messages: readonly MarkedMessage[],
  signal?: AbortSignal,
): Promise<Outline[]> {
  return runPaced(async (pace) => listConversations(await analyze(messages, pace), pace), signal);
}
