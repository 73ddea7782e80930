// All that the bot says about a guild's prompt repository: replies to `/prompt`, notices and the fallback note.
export { answerCommand, trackCommands } from "./answer.ts";
export type { Card } from "./card.ts";
export { describeFallback, describeHealth } from "./errors.ts";
export { type Notice, noticeOf, plainText, type Span, styledText } from "./notice.ts";
export { helpMessage, type Usage } from "./help.ts";
export { sendNotices } from "./notices.ts";
export * as operations from "./operations/index.ts";
export { describeActor, noRepository, NOT_A_MANAGER } from "./phrases.ts";
export * as replies from "./replies/index.ts";
export { findResult, leaveResult } from "./results.ts";
