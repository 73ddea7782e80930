import type { ChildProcess } from "node:child_process";
import { packagePath } from "../../base/installation.ts";
import { formatNumber } from "../../base/wording.ts";
import { type Job, LIMITS, type Order, type Outcome, type Results } from "./jobs.ts";

export type { Violation } from "./jobs.ts";

const WASM_PAGES_PER_MEGABYTE = 16;

/**
 * Runs templates and schemas, which may come from anyone's repository, within limits of time and memory.
 *
 * It takes a process: fuel doesn't bound memory, a worker's `resourceLimits` leave out WebAssembly's, and
 * V8 accepts the flag that does bound it only at start-up. The process starts with the first job, is
 * replaced after one that hits a limit, and never keeps its parent alive.
 */
export class Sandbox {
  readonly #milliseconds: number;
  #child: ChildProcess | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(milliseconds = LIMITS.milliseconds) {
    this.#milliseconds = milliseconds;
  }

  run<Kind extends Job["kind"]>(job: Job & { kind: Kind }): Promise<Outcome<Results[Kind]>> {
    const outcome = this.#queue.then(() => this.#perform(job));
    this.#queue = outcome.catch(() => {});
    return outcome as Promise<Outcome<Results[Kind]>>;
  }

  close(): void {
    this.#child?.kill("SIGKILL");
    this.#child = undefined;
  }

  async #perform(job: Job): Promise<Outcome> {
    if (!this.#child?.connected) this.#child = await startProcess();
    const outcome = await ask(this.#child, { job, milliseconds: this.#milliseconds });
    // An engine that was stopped midway is left corrupt.
    if (!outcome.ok && outcome.reason !== "invalid") this.close();
    return outcome;
  }
}

/** Completes the sentence "The template …" or "The schema …". */
export function describeLimit(reason: "time" | "memory"): string {
  return reason === "time"
    ? `takes too long (the limits are ${LIMITS.milliseconds / 1000} s and ${formatNumber(LIMITS.fuel)} steps)`
    : `needs too much memory (the limit is ${LIMITS.megabytes} MB)`;
}

async function startProcess(): Promise<ChildProcess> {
  const { fork } = await import("node:child_process");
  return fork(packagePath("dist/libs/catalog/sandbox/process.js"), {
    execArgv: [
      `--wasm-max-mem-pages=${LIMITS.megabytes * WASM_PAGES_PER_MEGABYTE}`,
      `--max-old-space-size=${LIMITS.megabytes}`,
    ],
    env: {},
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
}

function ask(child: ChildProcess, order: Order): Promise<Outcome> {
  child.ref();
  child.channel?.ref();
  return new Promise<Outcome>((resolve, reject) => {
    child.once("message", resolve).once("error", reject);
    child.once("exit", (code, signal) => {
      // This is how V8 ends a process whose heap is full.
      if (signal === "SIGABRT" || code === 134) resolve({ ok: false, reason: "memory" });
      else reject(new Error(`the template sandbox stopped (${signal ?? `exit code ${code}`})`));
    });
    child.send(order);
  }).finally(() => {
    for (const event of ["message", "error", "exit"]) child.removeAllListeners(event);
    child.unref();
    child.channel?.unref();
  });
}
