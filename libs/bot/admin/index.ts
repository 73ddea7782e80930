// All that the bot says about a guild's prompt repository: replies to `/prompt`, notices and the fallback note.
export { answerCommand, trackCommands } from "./answer.ts";
export { describeFallback } from "./errors.ts";
export { sendNotices } from "./notices.ts";
export { noRepository, NOT_A_MANAGER, superseded } from "./phrases.ts";
export * as replies from "./replies/index.ts";
