export type { Entry, Origin, Reading, Source, SourceOptions, Version } from "./contract.ts";
export { isRemote, openSource } from "./source.ts";
