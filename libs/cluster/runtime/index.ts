export { type OpenServices, openServices } from "./open-services.ts";
export type { Readiness, Running, Services } from "./services.ts";
