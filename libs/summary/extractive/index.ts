export { extractSummary } from "./summary.ts";
export type { MarkedMessage } from "./types.ts";
