// npm run bench [-- --json] [-- --only resolve,memory] [-- --qmsum FILE] [-- --claims FILE]
// docs/performance.md says what each figure means and how it is measured.
import { parseArgs } from "node:util";
import { stringify } from "yaml";
import { messageOf } from "../libs/base/failure.ts";
import { Cleanup } from "../libs/base/lifecycle.ts";
import { measureList } from "./catalog.ts";
import { measureSupport, measureVerify } from "./claims.ts";
import { benchIrc, benchReplies } from "./conversations.ts";
import { measureFleet } from "./fleet.ts";
import { measureFirstFootprint, measureLoadedFootprint } from "./footprint.ts";
import { measureAcknowledgement, measureLatency, measureThroughput } from "./load.ts";
import { benchQuestions } from "./questions.ts";
import { benchRouge } from "./rouge.ts";
import { measureFirstSummary } from "./round-trips.ts";
import { measureScaling } from "./scaling.ts";
import { measureSearch } from "./search.ts";
import { measureMemory, measureResolve } from "./serving.ts";
import { measureStartUp } from "./start-up.ts";

const { values } = parseArgs({
  options: {
    json: { type: "boolean" },
    only: { type: "string" },
    qmsum: { type: "string" },
    questions: { type: "string" },
    irc: { type: "string" },
    discord: { type: "string" },
    claims: { type: "string" },
  },
});

// Those that time a process come first: spawning from a parent that has grown adds to both sides of their ratios.
const parts = {
  start_up: measureStartUp,
  list: measureList,
  search: measureSearch,
  resolve: measureResolve,
  memory: measureMemory,
  first_summary: measureFirstSummary,
  footprint: measureFirstFootprint,
  footprint_1000: measureLoadedFootprint,
  throughput: measureThroughput,
  acknowledgement: measureAcknowledgement,
  latency: measureLatency,
  guilds_1000: (cleanup: Cleanup) => measureFleet(cleanup, 1000),
  guilds_10000: (cleanup: Cleanup) => measureFleet(cleanup, 10_000),
  repositories: measureScaling,
  // Its tokenizer is large, and is loaded only when it is used.
  tokens: async () =>
    values.discord || values.irc
      ? (await import("./tokens.ts")).measureTokens(values)
      : "not measured: give --discord FILE or --irc FILE",
  rouge: () => (values.qmsum ? benchRouge(values.qmsum) : "not measured: give --qmsum FILE"),
  questions: () =>
    values.questions ? benchQuestions(values.questions) : "not measured: give --questions FILE",
  conversations: () => (values.irc ? benchIrc(values.irc) : "not measured: give --irc FILE"),
  replies: () => (values.discord ? benchReplies(values.discord) : "not measured: give --discord FILE"),
  support: () => measureSupport(values.claims),
  // It pays for calls to a model, so it runs only when it is named.
  verify: (cleanup: Cleanup) =>
    values.claims && values.only
      ? measureVerify(values.claims, cleanup)
      : "not measured: give --only verify --claims FILE",
};
type Figures = { [Name in keyof typeof parts]?: Awaited<ReturnType<(typeof parts)[Name]>> };

const names = Object.keys(parts);
const chosen = values.only?.replace(/\bload\b/, "throughput,acknowledgement,latency").split(",") ?? names;
if (chosen.some((name) => !names.includes(name)))
  throw new Error(`--only takes some of ${names.join(", ")}.`);

// What a failed part left waiting may reject later, and must not cost the other parts their results.
process.on("unhandledRejection", (error) => {
  console.error(error);
  process.exitCode = 1;
});

const figures: Figures = {};
const failed: Record<string, string> = {};
for (const [name, measure] of Object.entries(parts).filter(([name]) => chosen.includes(name))) {
  console.error(`Measuring ${name}…`);
  const cleanup = new Cleanup();
  try {
    Object.assign(figures, { [name]: await measure(cleanup) });
  } catch (error) {
    console.error(error);
    failed[name] = messageOf(error);
    process.exitCode = 1;
  }
  await cleanup.run().catch(console.error);
}

const headlines = {
  resolve_vs_langfuse: figures.resolve?.repeated.ratio,
  first_resolve_vs_langfuse: figures.resolve?.first.ratio,
  throughput_vs_floor: figures.throughput?.ratio,
  ack_p99_vs_floor: figures.acknowledgement?.ratio,
  latency_vs_built_in: figures.latency?.ratio,
  memory_vs_text: figures.memory?.ratio,
};
const rounded = (_: string, value: unknown) =>
  typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(4)) : value;
const json = JSON.stringify(
  { ...headlines, ...figures, failed: process.exitCode ? failed : undefined },
  rounded,
  2,
);
console.log(values.json ? json : stringify(JSON.parse(json)));
