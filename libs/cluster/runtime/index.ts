export { type OpenServices, openServices } from "./open-services.ts";
export { sealedCache } from "./sealed-cache.ts";
export type { Readiness, Running, Services } from "./services.ts";
