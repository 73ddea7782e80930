// The gateway's replies. Those in fetched.ts are the fetcher's, and are sent by ../answer.ts.
export * from "./audit.ts";
export * from "./changes.ts";
export * from "./editing.ts";
export * from "./explanation.ts";
export * from "./reports.ts";
export * from "./settings.ts";
export * from "./variables.ts";
export * from "./votes.ts";
