import { count, formatNumber, percent } from "../../../base/wording.ts";
import { timestamp } from "../../../discord/index.ts";
import {
  type Choice,
  type Experiment,
  type GuildStatus,
  type NoticeTarget,
  type Usage,
  USAGE_DAYS,
} from "../../../hosting/index.ts";
import type { Snapshot } from "../../../prompts/index.ts";
import type { VersionVotes } from "../../votes/index.ts";
import { type Card, card, type Line } from "../card.ts";
import { describeHealth } from "../errors.ts";
import { describeContents, describeParent, describePlace, describeTarget } from "../phrases.ts";
import { describeExperiment, describeVotes } from "./votes.ts";

export interface Figures {
  status: GuildStatus;
  choice: Choice;
  /** The one in use. */
  snapshot?: Snapshot;
  usage: Usage;
  versionCount: number;
}

interface GuildSettings {
  isGated: boolean;
  managerRoleId?: string;
  notices?: NoticeTarget;
}

interface Webhook {
  baseUrl?: string;
  path: string;
  secret: string;
}

const hitsOf = ({ memory, redis, db }: Usage) => memory + redis + db;
const requestsOf = (usage: Usage) => hitsOf(usage) + usage.misses;
const share = (part: number, whole: number) => (whole === 0 ? "" : ` (${percent(part / whole)})`);
const sizeOf = ({ size }: Snapshot) => `${formatNumber(Math.ceil(size / 1024))} KB`;
const lastChecked = ({ repository, confirmedAt }: GuildStatus) =>
  repository !== "" && `**Last confirmed by GitHub:** ${timestamp(confirmedAt, "R")}`;

function hitRate(usage: Usage): string {
  const requests = requestsOf(usage);
  if (requests === 0) return "no summaries yet";
  return `${hitsOf(usage)} of ${count(requests, "request")}${share(hitsOf(usage), requests)}`;
}

function describeSettings({ isGated, managerRoleId, notices }: GuildSettings): string[] {
  return [
    `**Manager role:** ${managerRoleId ? `<@&${managerRoleId}>` : "none"}`,
    `**Gate:** ${isGated ? "on" : "off"}`,
    `**Notices:** ${notices ? describeTarget(notices) : "off"}`,
  ];
}

function describeWebhook({ baseUrl, path, secret }: Webhook): Line[] {
  return [
    "**Instant updates:** on GitHub, under Settings → Webhooks, add one for **Pushes** and **Repositories**.",
    `Payload URL: \`${baseUrl ?? ""}${path}\``,
    `Secret: ||\`${secret}\`||`,
    !baseUrl && "-# Ask the bot's operator for the start of that URL: GUILDBRIEF\\_PUBLIC\\_URL is not set.",
  ];
}

export function viewOfBuiltIn(settings: GuildSettings): Card {
  return card("plain", "Prompt configuration", [
    "**Repository:** none, so summaries use the built-in prompts. `/prompt config set` connects one.",
    ...describeSettings(settings),
  ]);
}

export function view(
  { status, choice, snapshot, usage }: Figures,
  settings: GuildSettings,
  webhook: Webhook | undefined,
  experiment: Experiment | undefined,
): Card {
  const { error } = status;
  const isWell = !error && !choice.fallback && status.verdict?.outcome !== "failed";
  return card(isWell ? "good" : "warning", "Prompt configuration", [
    `**${status.repository ? "Repository" : "Source"}:** ${describePlace(status)}`,
    describeParent(status),
    `**Status:** ${isWell ? "working" : "needs attention"}${error ? `, since ${timestamp(error.since)}` : ""}`,
    ...describeHealth(status, choice),
    ...(experiment ? describeExperiment(experiment, status) : []),
    snapshot && `**Contents:** ${describeContents(snapshot)}`,
    lastChecked(status),
    `**Cache:** ${snapshot ? sizeOf(snapshot) : "nothing in use"}; hit rate: ${hitRate(usage)}`,
    ...describeSettings(settings),
    "",
    ...(webhook ? describeWebhook(webhook) : []),
  ]);
}

export function cacheStats({ status, choice, snapshot, usage, versionCount }: Figures): Card {
  return card("plain", "Prompt cache", [
    ...describeHealth(status, choice),
    snapshot && `**Cached:** ${count(snapshot.promptCount, "prompt file")}, ${sizeOf(snapshot)}`,
    `**Held for rollback:** ${count(versionCount, "version")}`,
    lastChecked(status),
    `**Hit rate, last ${USAGE_DAYS} days:** ${hitRate(usage)}`,
    `**Hits by tier:** memory ${usage.memory}, Redis ${usage.redis}, database ${usage.db}`,
  ]);
}

/** A guild with no prompts of its own has no `figures`, but may have votes on the built-in ones. */
export function stats(figures: Figures | undefined, votes: VersionVotes[]): Card {
  const serving = figures
    ? describeUsage(figures)
    : ["This server uses the built-in prompts. `/prompt edit` or `/prompt config set` gives it its own."];
  return card("plain", figures ? "Prompt statistics" : "No prompt repository", [
    ...serving,
    "",
    ...describeVotes(votes),
  ]);
}

function describeUsage({ status, usage }: Figures): Line[] {
  const { refreshes, failedRefreshes, connectedAt } = status;
  const requests = requestsOf(usage);
  const stale = usage.fallbacks - usage.misses;
  return [
    `__Summaries in the last ${USAGE_DAYS} days: ${requests}__`,
    `**Up-to-date prompts:** ${requests - usage.fallbacks}${share(requests - usage.fallbacks, requests)}`,
    `**Fell back to cached prompts:** ${stale}${share(stale, requests)}`,
    `**Fell back to built-in prompts:** ${usage.misses}${share(usage.misses, requests)}`,
    `**Cache hit rate:** ${hitRate(usage)}`,
    "",
    status.repository !== "" && `__Checks of GitHub since ${timestamp(connectedAt)}: ${refreshes}__`,
    status.repository !== "" && `**Failed:** ${failedRefreshes}${share(failedRefreshes, refreshes)}`,
    lastChecked(status),
  ];
}
