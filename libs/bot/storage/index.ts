export { answerCaches } from "./answer-cache.ts";
export { summaryStore } from "./summaries.ts";
