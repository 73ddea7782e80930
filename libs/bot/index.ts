// What a resolver runs. A gateway enters through the subfolders, so that it never loads the summary engine.
export { requestHandler } from "./answering/handler.ts";
export { startCatchups } from "./catchup/sending.ts";
export { startDigests } from "./digests/posting/start.ts";
export { createPipeline } from "./pipeline.ts";
