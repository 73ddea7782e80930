export { Admission, describeRefusal } from "./admission.ts";
export { watchOverdue } from "./overdue.ts";
export { promptContextOf } from "./prompt-context.ts";
export { MAX_MESSAGES, summarizeQueue } from "./request.ts";
export type { Overflow, Range, Style, SummarizeRequest } from "./request.ts";
export { type CoveredChannel, type Subject, subjectOf } from "./subject.ts";
export { isPending, NOT_QUEUED, PROGRESS_MARK, timeToAnswer, TOO_LATE } from "./waiting.ts";
