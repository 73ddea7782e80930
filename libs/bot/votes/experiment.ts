import { type Experiment, readExperiment, type Side } from "../../hosting/index.ts";
import { type Database, Prisma } from "../../store/index.ts";
import { type Estimate, estimateMean, estimateShare, mean } from "./intervals.ts";
import { type Tally, tallyBy } from "./tallies.ts";

/** For each side. Below this, a lucky run could part the intervals. */
const MIN_OPINIONS = 10;
/** Intervals that overlap and are both this narrow show that any difference is small. */
const NARROW = 0.1;

const NO_VOTES: Tally = { summaries: 0, up: 0, down: 0, voters: 0, opinions: 0 };

/** Members are what was assigned by chance, so in each estimate a member counts once, however often they ask. */
export interface SideFigures extends Tally {
  /** Summaries made with stale prompts, or without the model. */
  fallbacks: number;
  /** Of one summary. */
  costUsd?: Estimate;
  words?: Estimate;
  /** The share of points that a check marked. */
  flagged?: Estimate;
}

export interface ExperimentReport extends Experiment {
  sides: Record<Side, SideFigures>;
  /** The side that members prefer, if the votes show one. */
  verdict: Side | "alike" | "too-few-votes";
}

interface Asker {
  side: Side;
  fallbacks: number;
  costUsd: number | null;
  words: number;
  flagged: number | null;
}

/** The guild's running experiment, if it has one. */
export async function readExperimentReport(
  db: Database,
  guildId: string,
): Promise<ExperimentReport | undefined> {
  const experiment = await readExperiment(db, guildId);
  if (!experiment) return undefined;

  const where = Prisma.sql`guild_id = ${guildId} AND experiment_id = ${experiment.id}::uuid`;
  const tallies = await tallyBy<Side>(db, Prisma.sql`to_jsonb(side)`, where);
  const askers = await db.$queryRaw<Asker[]>`
    SELECT side, count(*) FILTER (WHERE prompts_fell_back OR model_fell_back)::int AS fallbacks,
      avg(cost_usd) AS "costUsd", avg(words)::float8 AS words,
      sum(flagged)::float8 / nullif(sum(points), 0) AS flagged
    FROM summary_measures WHERE ${where} GROUP BY side, lot`;

  function figuresOf(side: Side): SideFigures {
    const { summaries, up, down, voters, opinions, approval } =
      tallies.find(({ key }) => key === side) ?? NO_VOTES;
    const own = askers.filter((asker) => asker.side === side);
    const all = (measure: Exclude<keyof Asker, "side">) => own.flatMap((asker) => asker[measure] ?? []);
    const flagged = all("flagged");
    return {
      summaries,
      up,
      down,
      voters,
      opinions,
      approval,
      fallbacks: own.reduce((sum, { fallbacks }) => sum + fallbacks, 0),
      costUsd: estimateMean(all("costUsd")),
      words: estimateMean(all("words")),
      flagged: flagged.length > 0 ? estimateShare(mean(flagged), flagged.length) : undefined,
    };
  }

  const sides = { live: figuresOf("live"), branch: figuresOf("branch") };
  return { ...experiment, sides, verdict: verdictOf(sides) };
}

/** Asks that the intervals be apart, which is stricter than a test at 5%: admins look again and again. */
export function verdictOf({
  live,
  branch,
}: Record<Side, Pick<Tally, "opinions" | "approval">>): ExperimentReport["verdict"] {
  if (!live.approval || !branch.approval || Math.min(live.opinions, branch.opinions) < MIN_OPINIONS)
    return "too-few-votes";
  const [liveLow, liveHigh] = live.approval.interval;
  const [branchLow, branchHigh] = branch.approval.interval;
  if (branchLow > liveHigh) return "branch";
  if (liveLow > branchHigh) return "live";
  return Math.max(liveHigh - liveLow, branchHigh - branchLow) <= NARROW ? "alike" : "too-few-votes";
}
