// The dashboard's sessions, and the functions behind its pages. The console serves them.
export { explainChannel, readChannels } from "./channels.ts";
export { changeDigest, createDigest, readDigests } from "./digests.ts";
export { dashboardQueue, readResult } from "./jobs.ts";
export { announceAddress, offerLink } from "./link.ts";
export { type Answer, type Outcome, outcomeOf, readNotice } from "./outcomes.ts";
export { readOverview } from "./overview.ts";
export { editsSchema, exportPrompts, readPrompts, reviewDraft, useTemplate } from "./prompts.ts";
export { sampleTranscript } from "./sample-chat.ts";
export {
  type Admin,
  deleteExpiredSessions,
  findSession,
  SESSION_MS,
  signIn,
  signOut,
  vouchFor,
} from "./sessions.ts";
export { changeManager, noticeTarget, readAuditLog, readSettings } from "./settings.ts";
export { startTrial, type TrialResult, trialSchema } from "./trial.ts";
export { compareVersions, readHistory } from "./versions.ts";
export { channelIn, namesIn } from "./view.ts";
export { serveDashboard } from "./worker.ts";
