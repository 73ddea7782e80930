export type { Logger } from "pino";
export { Registry } from "prom-client";
export { createLogger, type LogDestination } from "./logger.ts";
