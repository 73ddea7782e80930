export { planSummary, type SummaryPlan } from "./dry-run.ts";
export { summarize } from "./summarize.ts";
export type { Coverage, Progress, Summary, SummaryRequest, Task } from "./types.ts";
export { findConversations } from "./untangle.ts";
