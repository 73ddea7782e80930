// npm run chaos -- [--short] [--requests N] [--backend redis] [--only TEXT]
// Breaks a cluster of real processes under load, and fails if a promise to members is broken.
// It runs once on each backend, and three digests fall due at each fault. More requests make a faster stream, up to
// 100 a second, which needs an idle machine.
import { parseArgs } from "node:util";
import { Cleanup } from "../../libs/base/lifecycle.ts";
import { hasRedis } from "../support/programs.ts";
import { type Fault, faults } from "./faults.ts";
import { type Outcome, outcomeOf } from "./outcome.ts";
import { setScene } from "./scene.ts";
import { runTrial, type Trial } from "./trial.ts";

/** More requests than this make more rounds of the faults, rather than a queue that is full. */
const MAX_IN_A_TRIAL = 1000;

const { values } = parseArgs({
  options: {
    short: { type: "boolean" },
    requests: { type: "string" },
    backend: { type: "string" },
    only: { type: "string" },
  },
});
const backends = (["postgres", "redis"] as const).filter(
  (backend) => backend === (values.backend ?? backend),
);
const requests = Number(values.requests ?? (values.short || values.only ? 150 : 1000));

/** One line for all of a fault's trials. */
function report(fault: Fault, trials: Trial[]): boolean {
  const counts = new Map<Outcome, number>();
  const isAllowed = (outcome: Outcome) => outcome === "summary" || fault.excuses?.includes(outcome);
  for (const call of trials.flatMap(({ calls }) => calls)) {
    const outcome = outcomeOf(call);
    counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
    if (!isAllowed(outcome))
      console.error(`  ${outcome}: ${JSON.stringify(call.edits.map(({ text }) => text.slice(-200)))}`);
  }
  const recoveryMs = Math.max(...trials.map((trial) => trial.recoveryMs));
  const posts = trials.flatMap(({ digestPosts }) => digestPosts);
  const postedOnce = posts.filter((count) => count === 1).length;

  const passed =
    trials.every(({ isInTime }) => isInTime) &&
    [...counts.keys()].every(isAllowed) &&
    postedOnce === posts.length;
  const tally = [...counts].map(([outcome, count]) => `${count} ${outcome}`).join(", ");
  const recovery = `recovered in ${(recoveryMs / 1000).toFixed(1).padStart(4)} s`;
  const digests = `${postedOnce} of ${posts.length} digests posted once`;
  console.log(`${passed ? "ok  " : "FAIL"}  ${fault.name.padEnd(40)}${recovery}   ${digests}   ${tally}`);
  return passed;
}

async function run(backend: "postgres" | "redis"): Promise<boolean> {
  const chosen = faults
    .filter((fault) => backend === "redis" || !fault.needsRedis)
    .filter((fault) => (values.only ? fault.name.includes(values.only) : fault.short || !values.short));
  if (chosen.length === 0) throw new Error(`No fault on ${backend} is named "${values.only}".`);
  const rounds = Math.ceil(requests / chosen.length / MAX_IN_A_TRIAL);
  const each = Math.ceil(requests / chosen.length / rounds);
  console.log(`\nQueues on ${backend}: ${rounds} × ${chosen.length} faults, with ${each} requests each`);

  const cleanup = new Cleanup();
  try {
    const scene = await setScene(cleanup, backend);
    const trials = new Map(chosen.map((fault) => [fault, [] as Trial[]]));
    for (let round = 0; round < rounds; round++) {
      for (const fault of chosen) {
        console.error(`      ${fault.name}…`);
        trials.get(fault)!.push(await runTrial(scene, fault, each));
      }
    }
    const crashes = scene.all.flatMap(({ logs }) =>
      logs.filter(({ msg }) => /^(crashed|a failure was not handled)/.test(msg)),
    );
    for (const crash of crashes) console.log(`FAIL  ${JSON.stringify(crash)}`);
    return [...trials].map((entry) => report(...entry)).every(Boolean) && crashes.length === 0;
  } finally {
    await cleanup.run();
  }
}

if (!Number.isInteger(requests) || requests < 1) throw new Error("--requests is a whole number, from 1.");
if (backends.length === 0) throw new Error("--backend is postgres or redis.");
if (backends.includes("redis") && !hasRedis)
  throw new Error("Install redis-server, or add --backend postgres.");
for (const backend of backends) {
  if (!(await run(backend))) process.exitCode = 1;
}
