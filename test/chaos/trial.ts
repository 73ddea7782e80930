import { setTimeout as sleep } from "node:timers/promises";
import type { Call } from "../stand-ins/discord/index.ts";
import { until } from "../support/until.ts";
import type { Fault } from "./faults.ts";
import { isFromModel } from "./outcome.ts";
import type { Scene } from "./scene.ts";

export const RECOVERY_LIMIT_MS = 45_000;
const REQUEST_GAP_MS = 60;

export interface Trial {
  fault: Fault;
  calls: Call[];
  /** From the fault's end until every process was ready, the queue was empty, and a new request got a model's summary. */
  recoveryMs: number;
}

/** Sends a steady stream of requests. The fault strikes a third of the way in, and is mended after two thirds. */
export async function runTrial(scene: Scene, fault: Fault, requests: number): Promise<Trial> {
  const calls: Call[] = [];
  async function send(count: number): Promise<void> {
    for (let sent = 0; sent < count; sent++) {
      calls.push(scene.ask());
      await sleep(REQUEST_GAP_MS);
    }
  }
  async function worksAgain(): Promise<boolean> {
    const replying = scene.ask().reply();
    return replying.then(
      ({ text }) => isFromModel(text),
      () => false,
    );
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

  for (const hasRecovered of [() => scene.isReady(), worksAgain, isDrained]) {
    await until(hasRecovered, RECOVERY_LIMIT_MS);
  }
  const recoveryMs = Date.now() - mendedAt;
  await fault.verify?.(scene);
  return { fault, calls, recoveryMs };
}
