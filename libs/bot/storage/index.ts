export { VOTE_DAYS } from "./measures.ts";
export { summaryRecorder } from "./record.ts";
export { summaryStore } from "./summaries.ts";
