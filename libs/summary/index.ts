export { planSummary, type SummaryPlan } from "./dry-run.ts";
export { summarize } from "./summarize.ts";
export type { Coverage, Note, Progress, Summary, SummaryRequest } from "./types.ts";
