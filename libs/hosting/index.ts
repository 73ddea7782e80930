export {
  beginChange,
  failIfPending,
  latestContestedChange,
  readAudit,
  recordChange,
  type Settled,
} from "./guilds/changes.ts";
export { clearRepository, forgetGuild } from "./guilds/leave.ts";
export { mayManage, NOT_A_MANAGER } from "./guilds/permission.ts";
export {
  type Author,
  type NoticeTarget,
  readGuildSettings,
  setManagerRole,
  setNotices,
} from "./guilds/settings.ts";
export { readStanding, type Standing } from "./guilds/standing.ts";
export { changeGuildToken } from "./guilds/token.ts";
export { readVersions, rollBack, unpin, versionToRestore } from "./guilds/versions.ts";
export { type CheckJob, type CommandJob, refreshQueue, requestCheck, requestCommand } from "./jobs.ts";
export { guildWebhookSecret, requestPushRefresh } from "./pushes.ts";
export { checkSource } from "./refresh/check.ts";
export { connectRepository } from "./refresh/connect.ts";
export { openRefresher, type Refresher, type RefreshOptions } from "./refresh/context.ts";
export { AllowanceSpent } from "./refresh/limits.ts";
export { evenOut } from "./refresh/on-request.ts";
export { pinRevision } from "./refresh/pin.ts";
export type { Setback } from "./refresh/visit.ts";
export { type Choice, choose } from "./serving/choice.ts";
export { type GuildPrompts, type Hosting, openHosting } from "./serving/hosting.ts";
export { readUsage, type Usage, USAGE_DAYS } from "./serving/usage.ts";
export { sourceIdOf } from "./sources.ts";
export { startUpkeep, type UpkeepOptions } from "./upkeep/start.ts";
export * from "./wording/card.ts";
export * from "./wording/phrases.ts";
export * from "./wording/trouble.ts";
