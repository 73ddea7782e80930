import { timestamp } from "../../../discord/index.ts";
import type { ChangeResult, Choice, ErrorResult, Experiment, GuildStatus } from "../../../hosting/index.ts";
import { reviewSnapshot, type Snapshot, type Variables } from "../../../prompts/index.ts";
import { type Card, card, type Line } from "../card.ts";
import { describeError, describeHealth } from "../errors.ts";
import {
  commitCode,
  describeConflict,
  describeContents,
  describeParent,
  describePlace,
  describeProblem,
  describeRename,
  describeServing,
  quoted,
} from "../phrases.ts";
import { describeExperiment } from "./votes.ts";
import { describeVerdict } from "../verdicts.ts";

export interface Report {
  status: GuildStatus;
  choice: Choice;
  /** The newest good snapshot, whether or not the guild is pinned to another. */
  latest?: Snapshot;
  variables: Variables;
}

const inTime = (ms: number) => timestamp(new Date(Date.now() + ms + 999), "R");

/** `replaced`: a zip of the prompts that were written in the bot, of which there is no other copy. */
export function connected(
  { status, choice, latest, variables }: Report,
  { conflict }: ChangeResult,
  replaced?: Uint8Array,
): Card {
  // The full review, because the wrong folder has no errors: only prompts that no route reaches.
  const problems = latest ? reviewSnapshot(latest, variables) : [];
  const { embeds, files } = card(
    problems.length > 0 || conflict ? "warning" : "good",
    "Repository connected",
    [
      describeConflict(conflict),
      describePlace(status),
      describeParent(status),
      latest && describeContents(latest),
      ...(status.verdict ? describeVerdict(status.verdict) : []),
      describeServing(choice),
      "`/prompt explain` shows which prompt a channel gets, and `/prompt config view` how to make pushes instant.",
      replaced && "It replaces the prompts written here, which are attached.",
      ...problems.map(describeProblem),
    ],
  );
  return { embeds, files: replaced ? [...files, { name: "prompts.zip", data: replaced }] : files };
}

export function notConnected(failed: ErrorResult, subject: { guildId: string; repository: string }): Card {
  const noSuchBranch = `${quoted(subject.repository)} has no such branch. Check its name and letter case, or leave it out.`;
  return refusal("Repository not connected", failed, subject, noSuchBranch);
}

export function pinned({ choice }: Report, { conflict }: ChangeResult): Card {
  return card("good", "Pinned", [describeConflict(conflict), describeServing(choice)]);
}

export function pinRefused(failed: ErrorResult, status: GuildStatus, ref: string): Card {
  const noSuchRef = `${quoted(status.repository)} has no commit or tag ${quoted(ref)}. Copy it from GitHub.`;
  return refusal("Not pinned", failed, status, noSuchRef);
}

export function experimentStarted(experiment: Experiment, status: GuildStatus): Card {
  return card("good", "Experiment started", [
    ...describeExperiment(experiment, status),
    "Members vote with 👍 and 👎 under each summary, and `/prompt experiment status` compares the sides.",
  ]);
}

export function experimentNotStarted(failed: ErrorResult, status: GuildStatus, branch: string): Card {
  const noSuchBranch = `${quoted(status.repository)} has no branch ${quoted(branch)}. Check its name and letter case.`;
  return refusal("Experiment not started", failed, status, noSuchBranch);
}

function refusal(
  title: string,
  { error, retryAfterMs }: ErrorResult,
  subject: { guildId: string; repository: string },
  noSuchRef: string,
): Card {
  return card("bad", title, [
    ...(error.reason === "ref-gone" ? [noSuchRef] : describeError(error, subject)),
    retryAfterMs === undefined
      ? "Nothing was changed."
      : `Nothing was changed. Try again ${inTime(retryAfterMs)}.`,
  ]);
}

export function tested({ status, choice, latest, variables }: Report): Card {
  const { error } = status;
  if (!latest || (error && error.reason !== "invalid-files")) {
    return card("bad", "Test failed", [describePlace(status), ...describeHealth(status, choice)]);
  }

  const problems = reviewSnapshot(latest, variables);
  const lines: Line[] = [
    describePlace(status),
    describeRename(status),
    `GitHub answers, and the latest commit is ${commitCode((status.verdict ?? status.latest).commit)}.`,
    ...(status.verdict ? describeVerdict(status.verdict) : []),
    describeContents(latest),
    describeServing(choice),
    ...problems.map(describeProblem),
  ];
  if (error || status.verdict?.outcome === "failed") return card("warning", "Test found errors", lines);
  return problems.length > 0
    ? card("warning", "Test passed, with warnings", lines)
    : card("good", "Test passed", lines);
}

export function refreshed({ status, choice }: Report, before: GuildStatus): Card {
  const { error, latest } = status;
  const health = describeHealth(status, choice);
  if (error) return card("warning", "Refresh found a problem", health);
  if (status.verdict?.isHeld) return card("warning", "The latest commit is held", health);
  if (latest.commit === before.latest.commit) {
    const isSame = latest.snapshotId === before.latest.snapshotId;
    return card("good", isSame ? "Already up to date" : "Cache refreshed", [
      describeParent(status),
      ...health,
    ]);
  }
  return card("good", "Cache refreshed", [
    `The branch moved from commit ${commitCode(before.latest.commit)} to ${commitCode(latest.commit)}.`,
    ...health,
  ]);
}

const SPENT = "This server has used its GitHub requests for this minute.";

export const refreshPostponed = (waitMs: number) =>
  card("warning", "Refresh queued", [`${SPENT} The refresh will run by itself ${inTime(waitMs)}.`]);

export const outOfRequests = (waitMs: number) =>
  card("warning", "Too many requests", [`${SPENT} Nothing was changed. Try again ${inTime(waitMs)}.`]);

export const apology = (correlationId: string) =>
  card("bad", "Something went wrong on my side", [
    "`/prompt config view` shows where things stand. Try again in a minute, and if it keeps happening, " +
      `give the bot's operator this reference: \`${correlationId}\``,
  ]);

export const interrupted = () =>
  card("bad", "That was interrupted", [
    "I was restarted before I could answer. `/prompt audit` shows whether anything changed. If not, try again.",
  ]);

export const tooSlow = () =>
  card("bad", "That took too long", [
    "I couldn't get to GitHub for this in time, so nothing was changed. " +
      "Try again, and tell the bot's operator if it keeps happening.",
  ]);
