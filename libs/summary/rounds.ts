import { Failure } from "../base/failure.ts";
import { estimateTokens, inputLimitOf } from "../models/index.ts";
import { runSideBySide } from "../models/sections/index.ts";
import type { Caller } from "./caller.ts";
import { cutToFit, groupToFit, type Passage, rangeOf, sizeOf } from "./passages.ts";
import { type CallPlan, firstStage, MIN_ROOM } from "./plan.ts";
import type { Stage } from "./prompting.ts";
import type { SummaryRequest } from "./types.ts";

/** A provider that still says "too long" of a 64th of what should fit has some other trouble. */
const MAX_SPLITS = 6;

/** A group of passages that one call is to summarize. */
type Part = { summary: Passage } | { passages: Passage[]; splits: number };

/**
 * Summarizes the sections side by side, then merges the summaries, in as many rounds as that takes.
 * More than one is left only when no two of them fit in the model's context together.
 */
export async function summarizeInRounds(
  { sections, room, promptTokens, concurrency }: CallPlan,
  caller: Caller,
  { onProgress, signal }: SummaryRequest,
): Promise<string[]> {
  let done = 0;

  /** Summarizes each group. Token counts are estimates, so one that is refused as too long is split and retried. */
  async function runRound(groups: Passage[][], isMerge: boolean): Promise<Passage[]> {
    let parts = groups.map((group) => partOf(group, 0, isMerge));
    while (parts.some((part) => "passages" in part)) {
      const stage = isMerge ? "merge" : firstStage(parts);
      const total = done + parts.filter((part) => "passages" in part).length + (parts.length > 1 ? 1 : 0);
      onProgress?.({ done, total });
      const advance = async (part: Part) => {
        if ("summary" in part) return [part];
        const next = await summarizeOrSplit(part, stage, caller, promptTokens);
        if (next.length === 1) onProgress?.({ done: ++done, total });
        return next;
      };
      parts = (await runSideBySide(parts, advance, { concurrency, signal })).flat();
    }
    return parts.flatMap((part) => ("summary" in part ? [part.summary] : []));
  }

  let summaries = await runRound(sections, false);
  while (summaries.length > 1) {
    const merged = await runRound(groupToFit(summaries, room), true);
    if (merged.length === summaries.length) break;
    summaries = merged;
  }
  return summaries.map((summary) => summary.text);
}

async function summarizeOrSplit(
  { passages, splits }: { passages: Passage[]; splits: number },
  stage: Stage,
  caller: Caller,
  promptTokens: number,
): Promise<Part[]> {
  try {
    return [{ summary: summaryOf(passages, await caller.ask(stage, passages)) }];
  } catch (error) {
    const size = sizeOf(passages);
    const isTooLong = error instanceof Failure && error.code === "MODEL_INPUT_TOO_LONG";
    const knownRoom = (inputLimitOf(error) ?? Infinity) - promptTokens;
    if (!isTooLong || splits >= MAX_SPLITS || Math.min(size, knownRoom) < MIN_ROOM) throw error;

    // If the limit is unknown, a little over half, so that there is a choice of pauses to cut at.
    const room = knownRoom < size ? knownRoom : size * 0.6;
    const isMerge = stage === "merge";
    const pieces = isMerge ? passages : cutToFit(passages, room);
    return groupToFit(pieces, room).map((group) => partOf(group, splits + 1, isMerge));
  }
}

function partOf(passages: Passage[], splits: number, isMerge: boolean): Part {
  const [summary] = passages;
  return isMerge && summary && passages.length === 1 ? { summary } : { passages, splits };
}

function summaryOf(passages: Passage[], text: string): Passage {
  const { first, last } = rangeOf(passages);
  const heading = `\nSummary of messages ${first} to ${last}:`;
  const size = estimateTokens(heading) + estimateTokens(text) + 2;
  return { text, heading, size, pause: passages[0]?.pause ?? 0, first, last };
}
