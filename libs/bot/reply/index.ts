export { correlationIdOfButton, describeDetails, isSummaryPost } from "./details.ts";
export { describeSubject, promptFiles, summaryMessage } from "./summary-message.ts";
