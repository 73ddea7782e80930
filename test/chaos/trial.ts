import { setTimeout as sleep } from "node:timers/promises";
import type { Call } from "../stand-ins/discord/index.ts";
import { until } from "../support/until.ts";
import type { Fault } from "./faults.ts";
import { PROMPT_FILE, type Scene } from "./scene.ts";

export const RECOVERY_LIMIT_MS = 45_000;
const REQUEST_GAP_MS = 60;

export interface Trial {
  fault: Fault;
  calls: Call[];
  /** From the fault's end until every accepted request was answered and a new one got a model's summary. */
  recoveryMs: number;
}

const answersOf = (call: Call) => [
  ...call.edits.filter(({ text }) => !text.startsWith("⏳")),
  ...call.followUps,
];
const isFromModel = (text: string) => text.includes(PROMPT_FILE) && !/extractive/i.test(text);

/** Sends a steady stream of requests. The fault strikes a third of the way in, and is mended after two thirds. */
export async function runTrial(scene: Scene, fault: Fault, requests: number): Promise<Trial> {
  const calls: Call[] = [];
  async function send(count: number): Promise<void> {
    for (let sent = 0; sent < count; sent++) {
      calls.push(scene.ask());
      await sleep(REQUEST_GAP_MS);
    }
  }
  async function isDrained(): Promise<boolean> {
    const counting = scene.observer.cluster
      .inspect("summarize")
      .getJobCountByTypes("waiting", "prioritized", "active", "delayed");
    return (await counting.catch(() => undefined)) === 0;
  }

  const third = Math.floor(requests / 3);
  await send(third);
  if (fault.whenIdle) await Promise.all(calls.map((call) => call.reply()));
  await Promise.all([fault.strike(scene), fault.whenIdle || send(third)]);
  const mendedAt = Date.now();
  await Promise.all([fault.mend?.(scene), send(requests - calls.length)]);

  const worksAgain = async () =>
    isFromModel(
      (
        await scene
          .ask()
          .reply()
          .catch(() => undefined)
      )?.text ?? "",
    );
  await until(worksAgain, 2 * RECOVERY_LIMIT_MS);
  await until(isDrained, 2 * RECOVERY_LIMIT_MS);
  const recoveryMs = Date.now() - mendedAt;
  await fault.verify?.(scene);
  return { fault, calls, recoveryMs };
}

type Outcome =
  "summary" | "extractive" | "told not queued" | "never queued" | "failed" | "lost" | "answered twice";
export const BROKEN: Outcome[] = ["failed", "lost", "answered twice"];

/** Judged at the very end, so that a late second answer is seen. */
export function outcomeOf(call: Call, fault: Fault, queuedInteractions: Set<string>): Outcome {
  const answers = answersOf(call);
  if (answers.length > 1) return "answered twice";
  const text = answers[0]?.text;
  // A gateway that dies before queueing a request has nobody left to say so.
  if (text === undefined) return fault.silences && !queuedInteractions.has(call.id) ? "never queued" : "lost";
  if (text.includes("couldn't queue")) return "told not queued";
  if (/extractive/i.test(text)) return "extractive";
  return isFromModel(text) ? "summary" : "failed";
}
