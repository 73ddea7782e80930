import { clip, count, shortCommit } from "../../base/wording.ts";
import { escapeText, timestamp } from "../../discord/index.ts";
import { branchOf } from "../../github/index.ts";
import {
  type ChangeResult,
  type Choice,
  type Conflict,
  type GuildStatus,
  isRefusedCommit,
  type NoticeTarget,
} from "../../hosting/index.ts";
import type { Problem, Snapshot } from "../../prompts/index.ts";
import { type Card, card } from "./card.ts";

export const NOT_A_MANAGER =
  "Only the server's owner, its administrators and the manager role can use this. Ask one of them.";

const ACTIONS: Record<string, string> = {
  set: "set the repository",
  clear: "cleared the repository",
  pin: "pinned a commit",
  unpin: "removed the pin",
  rollback: "rolled back",
  edit: "edited the prompts",
  "experiment-start": "started an experiment",
  "experiment-stop": "stopped an experiment",
  "variable-set": "set a variable",
  "variable-unset": "unset a variable",
  manager: "changed the manager role",
  "catchup-schedules": "switched scheduled catch-ups",
  notify: "changed where notices go",
  timezone: "set the time zone",
  exclude: "excluded a channel",
  include: "stopped excluding a channel",
  gate: "set the gate",
  refresh: "asked for a refresh",
  token: "changed this server's GitHub token",
  "sign-in": "signed in to the dashboard",
  "digest-create": "created a digest",
  "digest-pause": "paused a digest",
  "digest-resume": "resumed a digest",
  "digest-delete": "deleted a digest",
  rename: "renamed the repository",
};

const ACTORS: Record<string, string> = {
  operator: "The bot's operator",
  github: "Its owner on GitHub",
  bot: "The bot",
};

export const commitCode = (commit: string) => `\`${shortCommit(commit)}\``;
export const quoted = (text: string) => `**${escapeText(clip(text, 200))}**`;
export const describeVersion = ({ repository, commit }: { repository: string; commit: string }) =>
  `${repository ? "commit" : "version"} ${commitCode(commit)}`;
export const describeActor = (actor: string) => ACTORS[actor] ?? `<@${actor}>`;
export const describeAction = (action: string) => ACTIONS[action] ?? action;

export const describeTarget = ({ kind, id }: NoticeTarget) =>
  kind === "user" ? `by DM to <@${id}>` : `in <#${id}>`;

export function describePlace({ repository, revision, folder }: GuildStatus): string {
  if (!repository) return "the prompts written here";
  const branch = branchOf(revision);
  const ref = branch ? `branch ${quoted(branch)}` : `at ${quoted(revision)}`;
  return [
    `[${escapeText(repository)}](https://github.com/${repository})`,
    ref,
    folder && `folder ${quoted(folder)}`,
  ]
    .filter(Boolean)
    .join(", ");
}

export const describeParent = ({ parent }: Pick<GuildStatus, "parent">) =>
  parent && `It extends ${quoted(parent.repository)}, at commit ${commitCode(parent.commit)}.`;

export function describeContents({ schemaVersion, promptCount, routeCount }: Snapshot): string {
  return `Schema ${schemaVersion}, with ${count(promptCount, "prompt file")} and ${count(routeCount, "route")}.`;
}

export function describeProblem({ severity, file, line, message, suggestion }: Problem): string {
  const mark = severity === "error" ? "Error" : "Warning";
  return `- ${mark} in ${quoted(file)}, line ${line}: ${escapeText(`${message} ${suggestion}`)}`;
}

/** What members get at this moment, and for how long. */
export function describeServing({ origin, fallback, validUntil }: Choice): string {
  if (!origin) return "Summaries use the built-in prompts until that is fixed.";
  const commit = describeVersion(origin);
  if (origin.pinned)
    return `Summaries use the pinned ${commit}; \`/prompt config pin\` with no ref removes the pin.`;
  if (!fallback) return `Summaries use ${commit}.`;
  return isRefusedCommit(fallback.reason)
    ? `Summaries go on using the last good ${commit}.`
    : `Summaries use the cached ${commit} until ${timestamp(new Date(validUntil))}, and then the built-in prompts.`;
}

export function describeRename({ renamedFrom, repository }: GuildStatus): string | undefined {
  return (
    renamedFrom &&
    `${quoted(renamedFrom)} is now ${quoted(repository)} on GitHub, and this server follows it there.`
  );
}

export function describeConflict(conflict: Conflict | undefined): string | undefined {
  if (!conflict) return undefined;
  const who = describeActor(conflict.actor);
  if (conflict.isLater)
    return `⚠️ Conflict: ${who} is changing this too. They asked later, so theirs wins if it works.`;
  return `⚠️ Conflict: ${who} was changing this at the same time. You asked later, so your change stands.`;
}

export function superseded({ conflict }: ChangeResult): Card {
  const cause =
    conflict?.isLater && !conflict.isPending
      ? `${describeActor(conflict.actor)} ${describeAction(conflict.action)} while this was under way, and that change stands.`
      : "The configuration changed while this was under way.";
  return card("warning", "Conflict: nothing was changed", [
    cause,
    "See `/prompt config view`, and try again if need be.",
  ]);
}

export const noRepository = () =>
  card("plain", "No prompt repository", [
    "This server uses the built-in prompts. To use your own, run `/prompt edit`, or `/prompt config set` with a GitHub repository.",
  ]);
