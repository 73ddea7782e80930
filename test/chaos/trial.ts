import { setTimeout as sleep } from "node:timers/promises";
import type { Call } from "../stand-ins/discord/index.ts";
import { until } from "../support/until.ts";
import { makeDigestsDue } from "./digests.ts";
import type { Fault } from "./faults.ts";
import { isFromModel } from "./outcome.ts";
import type { Scene } from "./scene.ts";

const RECOVERY_LIMIT_MS = 45_000;
const LONGEST_GAP_MS = 60;
/** More requests make a faster stream, rather than a longer outage. */
const STREAM_MS = 10_000;
/** A slow machine slows the stream, or acknowledgements would be late with no fault to blame. */
const MAX_UNACKNOWLEDGED = 10;

export interface Trial {
  calls: Call[];
  /** How often each digest that fell due was posted. */
  digestPosts: number[];
  /** From the fault's end until every process was ready, no request was left, and a new request got a model's summary. */
  recoveryMs: number;
  /** The limit leaves out the time that a process takes to start, which on a loaded machine can be all of it. */
  isInTime: boolean;
}

/** Sends a steady stream of requests. The fault strikes a third of the way in, and is mended after two thirds. */
export async function runTrial(scene: Scene, fault: Fault, requests: number): Promise<Trial> {
  async function send(count: number): Promise<void> {
    const acknowledgements: Promise<unknown>[] = [];
    for (let sent = 0; sent < count; sent++) {
      const call = scene.ask();
      if (scene.isRunning("gateway")) acknowledgements.push(call.acknowledged().catch(() => {}));
      if (acknowledgements.length >= MAX_UNACKNOWLEDGED) await acknowledgements.shift();
      await sleep(Math.min(STREAM_MS / requests, LONGEST_GAP_MS));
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
    const { cluster, db } = scene.observer;
    const counts = await Promise.all([
      cluster.inspect("summarize").getJobCountByTypes("waiting", "prioritized", "active", "delayed"),
      db.pendingRequest.count(),
    ]).catch(() => undefined);
    return counts?.every((count) => count === 0) ?? false;
  }

  const third = Math.floor(requests / 3);
  await send(third);
  const countDigestPosts = await makeDigestsDue(scene);
  await Promise.all([fault.strike(scene), send(third)]);
  const mendedAt = Date.now();
  await Promise.all([fault.mend?.(scene), send(requests - 2 * third)]);

  const deadline = Date.now() + RECOVERY_LIMIT_MS;
  for (const hasRecovered of [() => scene.isReady(), worksAgain, isDrained]) {
    await until(hasRecovered, RECOVERY_LIMIT_MS);
  }
  const recoveryMs = Date.now() - mendedAt;
  const isInTime = Date.now() < deadline;
  const digestPosts = await countDigestPosts(RECOVERY_LIMIT_MS);
  await fault.verify?.(scene);
  return { calls: scene.takeCalls(), digestPosts, recoveryMs, isInTime };
}
