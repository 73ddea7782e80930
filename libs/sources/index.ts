export type { Entry, Origin, ReadResult, Source, SourceOptions, Version } from "./contract.ts";
export { isRemote, openSource } from "./source.ts";
