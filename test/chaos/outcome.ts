import type { Call } from "../stand-ins/discord/index.ts";
import { PROMPT_FILE } from "./scene.ts";

export type Outcome =
  | "summary"
  | "extractive"
  | "told not queued"
  /** Discord tells the member that the bot did not respond. */
  | "not acknowledged"
  | "failed"
  | "lost"
  | "answered twice";

export const isFromModel = (text: string) => text.includes(PROMPT_FILE) && !/extractive/i.test(text);

/** Judged at the very end, so that a late second answer is seen. */
export function outcomeOf(call: Call): Outcome {
  const answers = [...call.edits.filter(({ text }) => !text.startsWith("⏳")), ...call.followUps];
  if (answers.length > 1) return "answered twice";
  const text = answers[0]?.text;
  if (text === undefined) return call.acknowledgedAfterMs === undefined ? "not acknowledged" : "lost";
  if (text.includes("couldn't queue")) return "told not queued";
  if (/extractive/i.test(text)) return "extractive";
  return isFromModel(text) ? "summary" : "failed";
}
