import { VOTE_DAYS } from "../storage/index.ts";

export const VOTING_CLOSED = `This summary takes no votes: it is over ${VOTE_DAYS} days old, or its record is gone.`;

export function describeVote(isUp: boolean): string {
  const [given, other] = isUp ? ["👍", "👎"] : ["👎", "👍"];
  return `Your vote is ${given}. Press ${other} to change it.\n-# Admins see only totals. \`/privacy\` deletes your votes.`;
}
