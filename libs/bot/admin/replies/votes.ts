import { count, describeCost, formatNumber, percent } from "../../../base/wording.ts";
import { timestamp } from "../../../discord/index.ts";
import type { Experiment, GuildStatus } from "../../../hosting/index.ts";
import { VOTE_DAYS } from "../../storage/index.ts";
import type { Estimate, ExperimentReport, SideFigures, Tally, VersionVotes } from "../../votes/index.ts";
import { type Card, card, type Line } from "../card.ts";
import { describeError } from "../errors.ts";
import { commitCode, quoted } from "../phrases.ts";

const VERDICTS: Record<ExperimentReport["verdict"], string> = {
  "too-few-votes": "**So far there are too few votes to tell.**",
  alike: "**Members like both about equally.**",
  live: "**Members prefer the live prompts.**",
  branch: "**Members prefer the branch.** Merge it to give it to everyone.",
};

const INTERVALS =
  "-# Ranges are 95% intervals, in which a member counts once however often they vote or ask.";

function describeEstimate(estimate: Estimate | undefined, format: (value: number) => string): string {
  if (!estimate) return "not known";
  const range = estimate.interval?.map((bound) => format(bound)).join(" to ");
  return `${format(estimate.value)} (${range ?? "too few members for an interval"})`;
}

function describeTally({ up, down, voters, approval }: Tally): string {
  if (!approval) return "no votes";
  return `👍 ${up}, 👎 ${down} from ${count(voters, "member")}; approval ${describeEstimate(approval, percent)}`;
}

export function describeVotes(versions: VersionVotes[]): Line[] {
  const voted = versions.filter(({ approval }) => approval);
  return [
    `__Votes in the last ${VOTE_DAYS} days${voted.length > 0 ? "" : ": none"}__`,
    ...voted.map(({ file, version, ...tally }) => {
      const prompt = `${file ? quoted(file) : "**Built-in prompts**"}${version ? ` at ${commitCode(version)}` : ""}`;
      return `- ${prompt}, ${count(tally.summaries, "summary", "summaries")}: ${describeTally(tally)}`;
    }),
    voted.length > 0 && INTERVALS,
  ];
}

function describeSide(name: string, side: SideFigures): Line[] {
  const heading = `__${name}: ${count(side.summaries, "summary", "summaries")}__`;
  if (side.summaries === 0) return ["", heading];
  return [
    "",
    heading,
    `**Votes:** ${describeTally(side)}`,
    `**Cost:** ${describeEstimate(side.costUsd, describeCost)}`,
    `**Length in words:** ${describeEstimate(side.words, formatNumber)}`,
    `**Flagged claims:** ${describeEstimate(side.flagged, percent)}`,
    side.fallbacks > 0 && `**Fell back:** ${side.fallbacks}`,
  ];
}

const describeFigures = ({ verdict, sides }: ExperimentReport): Line[] => [
  VERDICTS[verdict],
  ...describeSide("Live prompts", sides.live),
  ...describeSide("Branch", sides.branch),
  "",
  INTERVALS,
];

export function describeExperiment(
  { branch, share, version, error }: Experiment,
  status: GuildStatus,
): Line[] {
  const at = version ? `, at commit ${commitCode(version.commit)},` : "";
  const isGone = error?.reason === "ref-gone";
  return [
    `The experiment gives branch ${quoted(branch)}${at} to ${share}% of members.`,
    !version &&
      "⚠️ The experiment is paused, and everyone gets the live prompts until the branch can be used.",
    isGone && "The branch is gone. Restore it, or run `/prompt experiment stop`.",
    ...(error && !isGone ? describeError(error, status) : []),
    version?.snapshotId === (status.pin ?? status.latest).snapshotId &&
      "Its prompts are the same as the live ones.",
  ];
}

export const experimentStatus = (report: ExperimentReport, status: GuildStatus): Card =>
  card(report.error ? "warning" : "plain", "Experiment", [
    ...describeExperiment(report, status),
    `It started ${timestamp(report.startedAt, "R")}.`,
    ...describeFigures(report),
  ]);

export const experimentStopped = (report: ExperimentReport): Card =>
  card("good", "Experiment stopped", [
    `Everyone gets the live prompts again. These are the last figures for branch ${quoted(report.branch)}.`,
    ...describeFigures(report),
  ]);

export const noExperiment = (): Card =>
  card("plain", "No experiment is running", [
    "`/prompt experiment start` gives a branch's prompts to a share of the members.",
  ]);

export const experimentIsRunning = ({ branch }: Experiment): Card =>
  card("bad", "Experiment not started", [
    `One is already running, on branch ${quoted(branch)}. End it first, with \`/prompt experiment stop\`.`,
  ]);

export const branchIsLive = (branch: string): Card =>
  card("bad", "Experiment not started", [
    `Everyone already gets branch ${quoted(branch)}. Push your change to another branch, and name that.`,
  ]);
