export { eraseHandler } from "./erase.ts";
export { eraseQueue, recoverErasures, requestErasure } from "./erasure.ts";
export { ERASURE_WARNING, privacyNotice } from "./notice.ts";
export { isOptedOut, type OptOuts, setOptedOut, watchOptOuts } from "./opt-outs.ts";
export { type ReadingSettings, watchReadingSettings, withoutExcluded } from "./exclusions.ts";
