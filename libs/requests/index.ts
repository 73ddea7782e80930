export { Admission, type Verdict } from "./admission.ts";
export { answerCaches } from "./answers.ts";
export { correlationIdOfButton, detailsButton, isSummaryPost } from "./details-button.ts";
export { eraseQueue, type Erasure, forgetRequests, requestErasure } from "./erasure.ts";
export { isOptedOut, type OptOuts, setOptedOut, watchOptOuts } from "./opt-outs.ts";
export { MAX_MESSAGES, summarizeQueue, timeToAnswer, TOO_LATE } from "./request.ts";
export type { Overflow, Range, Style, SummarizeRequest } from "./request.ts";
export { type Source, type Subject, subjectOf } from "./subject.ts";
export { type SummaryRecord, summaryStore } from "./summaries.ts";
