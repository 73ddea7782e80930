// What a resolver runs. The other roles enter through the subfolders, so that they never load the summary engine.
export { requestHandler } from "./answering/handler.ts";
export { startCatchups } from "./catchup/sending.ts";
export { startDigests } from "./digests/posting/start.ts";
export { runEvalsHandler } from "./gate/run.ts";
export { createPipeline } from "./pipeline.ts";
