export { type OpenServices, openServices, type ServiceOptions } from "./open-services.ts";
export type { Readiness, Running, Services } from "./services.ts";
