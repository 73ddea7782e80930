import { count, formatNumber } from "../../../../../libs/base/wording.ts";
import { timestamp } from "../../../../../libs/discord/index.ts";
import {
  type Card,
  card,
  type Choice,
  describeContents,
  describeHealth,
  describePlace,
  type Line,
  type NoticeTarget,
  type Standing,
  type Usage,
  USAGE_DAYS,
} from "../../../../../libs/hosting/index.ts";
import type { Snapshot } from "../../../../../libs/prompts/index.ts";
import { describeTarget } from "./settings.ts";

export interface Figures {
  standing: Standing;
  choice: Choice;
  /** The one in use. */
  snapshot?: Snapshot;
  usage: Usage;
  versionCount: number;
}

interface GuildSettings {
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
const share = (part: number, whole: number) => (whole === 0 ? "" : ` (${Math.round((100 * part) / whole)}%)`);
const sizeOf = ({ size }: Snapshot) => `${formatNumber(Math.ceil(size / 1024))} KB`;
const lastChecked = ({ confirmedAt }: Standing) =>
  `**Last confirmed by GitHub:** ${timestamp(confirmedAt, "R")}`;

function hitRate(usage: Usage): string {
  const requests = requestsOf(usage);
  if (requests === 0) return "no summaries yet";
  return `${hitsOf(usage)} of ${count(requests, "request")}${share(hitsOf(usage), requests)}`;
}

function describeSettings({ managerRoleId, notices }: GuildSettings): string[] {
  return [
    `**Manager role:** ${managerRoleId ? `<@&${managerRoleId}>` : "none"}`,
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
  { standing, choice, snapshot, usage }: Figures,
  settings: GuildSettings,
  webhook: Webhook,
): Card {
  const { trouble } = standing;
  const isWell = !trouble && !choice.fallback;
  return card(isWell ? "good" : "warning", "Prompt configuration", [
    `**Repository:** ${describePlace(standing)}`,
    `**Status:** ${isWell ? "working" : "needs attention"}${trouble ? `, since ${timestamp(trouble.since)}` : ""}`,
    ...describeHealth(standing, choice),
    snapshot && `**Contents:** ${describeContents(snapshot)}`,
    lastChecked(standing),
    `**Cache:** ${snapshot ? sizeOf(snapshot) : "nothing in use"}; hit rate: ${hitRate(usage)}`,
    ...describeSettings(settings),
    "",
    ...describeWebhook(webhook),
  ]);
}

export function cacheStats({ standing, choice, snapshot, usage, versionCount }: Figures): Card {
  return card("plain", "Prompt cache", [
    ...describeHealth(standing, choice),
    snapshot && `**Cached:** ${count(snapshot.promptCount, "prompt file")}, ${sizeOf(snapshot)}`,
    `**Held for rollback:** ${count(versionCount, "version")}`,
    lastChecked(standing),
    `**Hit rate, last ${USAGE_DAYS} days:** ${hitRate(usage)}`,
    `**Hits by tier:** memory ${usage.memory}, Redis ${usage.redis}, database ${usage.db}`,
  ]);
}

export function stats({ standing, usage }: Figures): Card {
  const { checks, failedChecks, connectedAt } = standing;
  const requests = requestsOf(usage);
  const stale = usage.fallbacks - usage.misses;
  return card("plain", "Prompt statistics", [
    `__Summaries in the last ${USAGE_DAYS} days: ${requests}__`,
    `**Up-to-date prompts:** ${requests - usage.fallbacks}${share(requests - usage.fallbacks, requests)}`,
    `**Fell back to cached prompts:** ${stale}${share(stale, requests)}`,
    `**Fell back to built-in prompts:** ${usage.misses}${share(usage.misses, requests)}`,
    `**Cache hit rate:** ${hitRate(usage)}`,
    "",
    `__Checks of GitHub since ${timestamp(connectedAt)}: ${checks}__`,
    `**Failed:** ${failedChecks}${share(failedChecks, checks)}`,
    lastChecked(standing),
  ]);
}
