import { timestamp } from "../../libs/discord/index.ts";
import {
  type Card,
  card,
  type Choice,
  commitCode,
  describeContents,
  describeHealth,
  describePlace,
  describeProblem,
  describeRename,
  describeRival,
  describeServing,
  describeTrouble,
  type Line,
  quoted,
  type Setback,
  type Settled,
  type Standing,
} from "../../libs/hosting/index.ts";
import { reviewSnapshot, type Snapshot } from "../../libs/prompts/index.ts";

export interface State {
  standing: Standing;
  choice: Choice;
  /** The newest good snapshot, whether or not the guild is pinned to another. */
  latest?: Snapshot;
}

const inTime = (ms: number) => timestamp(new Date(Date.now() + ms + 999), "R");

export function connected({ standing, choice, latest }: State, { rival }: Settled): Card {
  // The full review, because the wrong folder has no errors: only prompts that no route reaches.
  const problems = latest ? reviewSnapshot(latest) : [];
  return card(problems.length > 0 || rival ? "warning" : "good", "Repository connected", [
    describeRival(rival),
    describePlace(standing),
    latest && describeContents(latest),
    describeServing(choice),
    "`/prompt explain` shows which prompt a channel gets, and `/prompt config view` how to make pushes instant.",
    ...problems.map(describeProblem),
  ]);
}

export function notConnected(setback: Setback, subject: { guildId: string; repository: string }): Card {
  const noSuchBranch = `${quoted(subject.repository)} has no such branch. Check its name and letter case, or leave it out.`;
  return refusal("Repository not connected", setback, subject, noSuchBranch);
}

export function pinned({ choice }: State, { rival }: Settled): Card {
  return card("good", "Pinned", [describeRival(rival), describeServing(choice)]);
}

export function notPinned(setback: Setback, standing: Standing, ref: string): Card {
  const noSuchRef = `${quoted(standing.repository)} has no commit or tag ${quoted(ref)}. Copy it from GitHub.`;
  return refusal("Not pinned", setback, standing, noSuchRef);
}

function refusal(
  title: string,
  { trouble, retryAfterMs }: Setback,
  subject: { guildId: string; repository: string },
  noSuchRef: string,
): Card {
  return card("bad", title, [
    ...(trouble.reason === "ref-gone" ? [noSuchRef] : describeTrouble(trouble, subject)),
    retryAfterMs === undefined
      ? "Nothing was changed."
      : `Nothing was changed. Try again ${inTime(retryAfterMs)}.`,
  ]);
}

export function tested({ standing, choice, latest }: State): Card {
  const { trouble } = standing;
  if (!latest || (trouble && trouble.reason !== "invalid-files")) {
    return card("bad", "Test failed", [describePlace(standing), ...describeHealth(standing, choice)]);
  }

  const problems = reviewSnapshot(latest);
  const lines: Line[] = [
    describePlace(standing),
    describeRename(standing),
    `GitHub answers, and the latest commit is ${commitCode(standing.latest.commit)}.`,
    describeContents(latest),
    describeServing(choice),
    ...problems.map(describeProblem),
  ];
  if (trouble) return card("warning", "Test found errors", lines);
  return problems.length > 0
    ? card("warning", "Test passed, with warnings", lines)
    : card("good", "Test passed", lines);
}

export function refreshed({ standing, choice }: State, before: Standing): Card {
  const { trouble, latest } = standing;
  const health = describeHealth(standing, choice);
  if (trouble) return card("warning", "Refresh found a problem", health);
  if (latest.commit === before.latest.commit) return card("good", "Already up to date", health);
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
