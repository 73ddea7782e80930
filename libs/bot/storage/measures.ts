import type { Nodes } from "mdast";
import type { GuildPrompts } from "../../hosting/index.ts";
import type { Provenance } from "../../models/provenance/index.ts";
import type { SummaryMeasure } from "../../store/index.ts";
import type { Summary } from "../../summary/index.ts";

/** How long a summary's measures and votes are kept, whatever the retention of its text. */
export const VOTE_DAYS = 90;

export type Measures = Omit<SummaryMeasure, "correlationId" | "guildId" | "createdAt">;

/** Chinese and Japanese have no spaces, so each of their characters counts as one. */
const WORD =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|[\p{L}\p{N}][^\s\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]*/gu;

function countWords(node: Nodes): number {
  if (node.type === "citation" || node.type === "flag") return 0;
  if ("children" in node) return node.children.reduce((sum, child) => sum + countWords(child), 0);
  return "value" in node ? (node.value.match(WORD)?.length ?? 0) : 0;
}

/** What statistics need to know of a summary. */
export function measure(summary: Summary, prompts: GuildPrompts, provenance: Provenance): Measures {
  const { experimentId = null, side = null, lot = null } = prompts.assignment ?? {};
  return {
    // Votes on quotes are no verdict on any prompt, not even the built-in ones that a null stands for.
    file: summary.model === "extractive" ? summary.model : (provenance.files[0] ?? null),
    version: provenance.commit,
    experimentId,
    side,
    lot,
    costUsd: provenance.cost_usd,
    words: countWords(summary.tree),
    points: summary.points.total,
    flagged: summary.points.flagged,
    promptsFellBack: prompts.fallback !== undefined,
    modelFellBack: summary.notes.some(({ code }) => code === "provider-down" || code === "budget-spent"),
  };
}
