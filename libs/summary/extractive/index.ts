export { extractCatchUp, findForReader } from "./catch-up.ts";
export { extractConversations, type Outline } from "./conversations.ts";
export { extractAnswer, searchMessages } from "./search/index.ts";
export { MAX_MESSAGES } from "./shortlist.ts";
export { extractSummary } from "./summary.ts";
export type { MarkedMessage } from "./types.ts";
