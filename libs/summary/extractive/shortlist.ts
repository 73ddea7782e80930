import { mayHoldDecision } from "./cues.ts";
import type { MarkedMessage } from "./types.ts";
import { ranked, sum } from "./vectors.ts";

export const MAX_MESSAGES = 12_000;
export const RUN_LENGTH = 40;

/** Enough of a message to hold its decision, if it leads with one. */
const GLANCE = 200;

function promise({ text, reactions = 0, replyTo, isBot }: MarkedMessage): number {
  const substance = Math.min(text.length, GLANCE) / GLANCE + Math.log1p(reactions) + (replyTo ? 0.5 : 0);
  return (isBot ? substance / 2 : substance) + (mayHoldDecision(text.slice(0, GLANCE)) ? 10 : 0);
}

/**
 * Keeps the work and the memory bounded on a huge export. It is cut into equal periods, and each gives its
 * liveliest run of messages. Runs keep questions with their answers, which single messages would not.
 */
export function shortlist(messages: readonly MarkedMessage[]): readonly MarkedMessage[] {
  if (messages.length <= MAX_MESSAGES) return messages;

  const periods = MAX_MESSAGES / RUN_LENGTH;
  const edge = (period: number) => Math.floor((period * messages.length) / periods);
  return Array.from({ length: periods }, (_, period) => {
    const runs: MarkedMessage[][] = [];
    const end = edge(period + 1);
    for (let start = edge(period); start < end; start += RUN_LENGTH) {
      runs.push(messages.slice(start, Math.min(start + RUN_LENGTH, end)));
    }
    return ranked(runs, (run) => sum(run, promise))[0] ?? [];
  }).flat();
}
