// npm run chaos [-- --short] [-- --backend redis] [-- --only TEXT]
// Breaks a cluster of real processes under load, and fails if a promise to members is broken.
import { parseArgs } from "node:util";
import { Cleanup } from "../../libs/base/lifecycle.ts";
import { hasRedis } from "../support/redis-server.ts";
import { faults } from "./faults.ts";
import { type Outcome, outcomeOf } from "./outcome.ts";
import { type Scene, setScene } from "./scene.ts";
import { RECOVERY_LIMIT_MS, runTrial, type Trial } from "./trial.ts";

const { values } = parseArgs({
  options: { short: { type: "boolean" }, backend: { type: "string" }, only: { type: "string" } },
});
const backends = (["postgres", "redis"] as const).filter(
  (backend) => backend === (values.backend ?? backend),
);
const REQUESTS = values.short ? 150 : 1000;

/** The interactions that the queue has a record of, whatever became of them. */
async function queuedInteractions({ observer }: Scene): Promise<string[]> {
  const jobs = await (observer.cluster.inspect("summarize") as any).getJobs();
  return jobs.map((job: any) => job.data.interactionId);
}

function report({ fault, calls, recoveryMs }: Trial, queued: Set<string>): boolean {
  const counts = new Map<Outcome, number>();
  const isAllowed = (outcome: Outcome) => outcome === "summary" || fault.excuses?.includes(outcome);
  for (const call of calls) {
    const outcome = outcomeOf(call, queued);
    counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
    if (!isAllowed(outcome))
      console.error(`  ${outcome}: ${JSON.stringify(call.edits.map(({ text }) => text.slice(-200)))}`);
  }
  const passed = recoveryMs < RECOVERY_LIMIT_MS && [...counts.keys()].every(isAllowed);
  const tally = [...counts].map(([outcome, count]) => `${count} ${outcome}`).join(", ");
  const recovery = `recovered in ${(recoveryMs / 1000).toFixed(1).padStart(4)} s`;
  console.log(`${passed ? "ok  " : "FAIL"}  ${fault.name.padEnd(30)}${recovery}   ${tally}`);
  return passed;
}

async function run(backend: "postgres" | "redis"): Promise<boolean> {
  const chosen = faults
    .filter((fault) => backend === "redis" || !fault.needsRedis)
    .filter((fault) => (values.only ? fault.name.includes(values.only) : fault.short || !values.short));
  if (chosen.length === 0) throw new Error(`No fault on ${backend} is named "${values.only}".`);
  const each = Math.min(Math.ceil(REQUESTS / chosen.length), 150);
  console.log(`\nQueues on ${backend}: ${chosen.length} faults, ${each * chosen.length} requests`);

  const cleanup = new Cleanup();
  try {
    const scene = await setScene(cleanup, backend);
    const trials: Trial[] = [];
    const queued = new Set<string>();
    for (const fault of chosen) {
      console.error(`      ${fault.name}…`);
      trials.push(await runTrial(scene, fault, each));
      for (const id of await queuedInteractions(scene)) queued.add(id);
    }
    const crashes = scene.all.flatMap(({ logs }) =>
      logs.filter(({ msg }) => /^(crashed|a failure was not handled)/.test(msg)),
    );
    for (const crash of crashes) console.log(`FAIL  ${JSON.stringify(crash)}`);
    return trials.map((trial) => report(trial, queued)).every(Boolean) && crashes.length === 0;
  } finally {
    await cleanup.run();
  }
}

if (backends.length === 0) throw new Error("--backend is postgres or redis.");
if (backends.includes("redis") && !hasRedis)
  throw new Error("Install redis-server, or add --backend postgres.");
for (const backend of backends) {
  if (!(await run(backend))) process.exitCode = 1;
}
