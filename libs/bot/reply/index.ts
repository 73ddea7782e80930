export { isSummaryPost, parseSummaryButton, summaryButtons } from "./buttons.ts";
export { describeDetails } from "./details.ts";
export { describeSubject, promptFiles, summaryMessage } from "./summary-message.ts";
export { describeVote, VOTING_CLOSED } from "./votes.ts";
