// The rules of an admin's changes, which `/prompt` and the dashboard share.
export * from "./commands.ts";
export * from "./prompts.ts";
export * from "./settings.ts";
