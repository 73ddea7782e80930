export { answerCaches } from "./answer-cache.ts";
export { measure, VOTE_DAYS } from "./measures.ts";
export { summaryStore } from "./summaries.ts";
