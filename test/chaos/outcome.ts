import type { Call } from "../stand-ins/discord/index.ts";
import { PROMPT_FILE } from "./scene.ts";

export type Outcome =
  | "summary"
  | "extractive"
  | "told not queued"
  /** Discord tells the member that the bot did not respond. */
  | "not acknowledged"
  /** The gateway died between acknowledging and queueing, so nobody is left to say so. */
  | "never queued"
  | "failed"
  | "lost"
  | "answered twice";

export const isFromModel = (text: string) => text.includes(PROMPT_FILE) && !/extractive/i.test(text);

/** Judged at the very end, so that a late second answer is seen. */
export function outcomeOf(call: Call, queuedInteractions: Set<string>): Outcome {
  const answers = [...call.edits.filter(({ text }) => !text.startsWith("⏳")), ...call.followUps];
  if (answers.length > 1) return "answered twice";
  const text = answers[0]?.text;
  if (text === undefined) {
    if (queuedInteractions.has(call.id)) return "lost";
    return call.acknowledgedAfterMs === undefined ? "not acknowledged" : "never queued";
  }
  if (text.includes("couldn't queue")) return "told not queued";
  if (/extractive/i.test(text)) return "extractive";
  return isFromModel(text) ? "summary" : "failed";
}
