export { checkDraft, type Edits } from "./editing/draft.ts";
export { editorLink, readVersionFiles, textOf, zipFiles } from "./editing/files.ts";
export { findRefused, keepRefused } from "./editing/refused.ts";
export { saveEdits, type SaveResult } from "./editing/save.ts";
export { findSystemPrompt, type SystemPrompt } from "./editing/system-prompt.ts";
export { type ErrorReason, isRefusedCommit, type SourceError, TRANSIENT_REASONS } from "./errors.ts";
export { type Experiment, readExperiment, stopExperiment } from "./experiments/experiment.ts";
export type { Side } from "./experiments/sides.ts";
export { startExperiment } from "./experiments/start.ts";
export {
  ATTEMPT_MS,
  findPending,
  gateQueue,
  postponeVerdict,
  recordVerdict,
  retryVerdict,
  verdictKey,
} from "./gate/attempts.ts";
export { withHeldCommit } from "./gate/files.ts";
export { setGate } from "./gate/hold.ts";
export { claimVerdictNews } from "./gate/news.ts";
export { type Findings, readVerdicts, type Verdict, type VerdictKey } from "./gate/verdicts.ts";
export {
  beginChange,
  type ChangeRequest,
  type ChangeResult,
  type Conflict,
  failIfPending,
  latestPromptsChange,
  readAudit,
  recordChange,
} from "./guilds/changes.ts";
export { settingsChanged } from "./events.ts";
export { clearRepository, forgetGuild } from "./guilds/leave.ts";
export { setExcluded, setTimeZone } from "./guilds/reading.ts";
export {
  type Author,
  mayManage,
  type NoticeTarget,
  readGuildSettings,
  setCatchupSchedules,
  setManagerRole,
  setNotices,
} from "./guilds/settings.ts";
export { type GuildStatus, readStatus } from "./guilds/status.ts";
export { changeGuildToken } from "./guilds/token.ts";
export { readVariables, setVariable, unsetVariable } from "./guilds/variables.ts";
export { readVersions, rollBack, unpin, versionToRestore } from "./guilds/versions.ts";
export {
  type CommandJob,
  PRIORITY,
  type RefreshJob,
  refreshQueue,
  requestCommand,
  requestRefresh,
} from "./jobs.ts";
export { guildWebhookSecret, requestPushRefresh } from "./pushes.ts";
export { refreshSource } from "./refresh/refresh.ts";
export { connectRepository } from "./refresh/connect.ts";
export { openRefresher, type Refresher, type RefreshOptions } from "./refresh/refresher.ts";
export { AllowanceSpent } from "./refresh/limits.ts";
export { delayRefusal } from "./refresh/admin-change.ts";
export { pinRevision } from "./refresh/pin.ts";
export type { ErrorResult } from "./refresh/context.ts";
export { type Choice, choose } from "./serving/choice.ts";
export { type GuildPrompts, type Hosting, openHosting } from "./serving/hosting.ts";
export { readUsage, type Usage, USAGE_DAYS } from "./serving/usage.ts";
export { sourceIdOf } from "./sources.ts";
export { claimDueNotices, type DueNotice } from "./upkeep/notices.ts";
export { startUpkeep, type UpkeepOptions } from "./upkeep/start.ts";
