export { type CacheFile, cacheFile } from "./cache-file.ts";
export { reasonOf, unreadableFile, unwritableFile } from "./failures.ts";
export { formatJson, loadJsonc, parseJsonc } from "./jsonc.ts";
export { pruneCache } from "./prune.ts";
export { writeAtomically } from "./write-atomically.ts";
