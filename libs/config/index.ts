export * from "./discord.ts";
export * from "./github.ts";
export * from "./hosting.ts";
export * from "./models.ts";
export * from "./operations.ts";
export * from "./requests.ts";
export { invalidSetting } from "./section.ts";
export * from "./settings.ts";
export * from "./stores.ts";
