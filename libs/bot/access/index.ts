export { requireAllowed } from "./allowed-guilds.ts";
export { checkAudience, memberFinder } from "./audience.ts";
export { decideAccess } from "./decide.ts";
export { confirmReadable, LONG_WAIT_MS, permissionsChanged, watchAccess } from "./second-check.ts";
export type { AccessWatch } from "./second-check.ts";
