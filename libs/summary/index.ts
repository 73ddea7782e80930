export { planSummary, type SummaryPlan } from "./dry-run.ts";
export { contextOfExport } from "./export-context.ts";
export { summarize } from "./summarize.ts";
export type { Coverage, Progress, Summary, SummaryRequest, Task } from "./types.ts";
