export type { AssertionResult } from "./assertions.ts";
export { estimateEvals } from "./plan.ts";
export { type EvalReport, runEvals, type TestResult } from "./run.ts";
