import { createHash } from "node:crypto";
import type { Experiment } from "./experiment.ts";

const LOTS = 1000;

export type Side = "live" | "branch";

export interface Assignment {
  experimentId: string;
  side: Side;
  /** Always the same for one member, so statistics can group by it and need no member's id. */
  lot: number;
}

/** Pure, so every process agrees. Trying a branch again with a larger share keeps those who had it. */
export function assign(
  { id, branch, share }: Pick<Experiment, "id" | "branch" | "share">,
  guildId: string,
  memberId: string,
): Assignment {
  const lot = createHash("sha256").update(`${guildId} ${memberId} ${branch}`).digest().readUInt32BE() % LOTS;
  return { experimentId: id, side: lot < (share * LOTS) / 100 ? "branch" : "live", lot };
}
