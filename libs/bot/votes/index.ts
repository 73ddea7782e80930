// Members' votes, and the statistics that are made of them and of each summary's measures. It returns values.
export { readDays } from "./days.ts";
export { type ExperimentReport, readExperimentReport, type SideFigures } from "./experiment.ts";
export type { Estimate } from "./intervals.ts";
export { readVotesByVersion, type Tally, type VersionVotes } from "./tallies.ts";
export { castVote, countVotes, deleteVotes } from "./votes.ts";
