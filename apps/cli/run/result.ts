import { relative } from "node:path";
import { count, describeCost } from "../../../libs/base/wording.ts";
import type { RunResult } from "../../../libs/catalog/runs/index.ts";
import type { Cli } from "../cli.ts";

interface Written {
  path: string;
  sidecar: string | undefined;
}

export function envelopeOf(result: RunResult, written: Written | undefined, earlierWarnings: string[]) {
  const { text, json, sections, provenance, warnings } = result;
  const { model, tokens, steps } = provenance;
  return {
    status: "succeeded",
    result: {
      text,
      json,
      sections,
      model,
      usage: {
        prompt_tokens: tokens.input,
        completion_tokens: tokens.output,
        total_tokens: tokens.input + tokens.output,
        estimated_cost_usd: provenance.cost_usd,
      },
      latency_ms: latencyOf(result),
      correlation_id: provenance.correlation_id,
      cached: steps.every((step) => step.cached),
      truncated: steps.some((step) => step.cut_short),
      output_file: written?.path ?? null,
      provenance_file: written?.sidecar ?? null,
    },
    provenance,
    warnings: [...earlierWarnings, ...warnings],
  };
}

export function describeOutcome(result: RunResult, written: Written | undefined, cli: Cli): string {
  const { model, tokens, cost_usd, steps } = result.provenance;
  const reused = steps.filter((step) => step.cached).length;
  const calls = `${count(steps.length, "call")}${reused > 0 ? ` (${reused} from checkpoints)` : ""}`;
  const making =
    reused === steps.length
      ? "answered from the cache; --no-cache asks again"
      : `${count(tokens.input + tokens.output, "token")} in ${calls}, ${describeCost(cost_usd)}, ${(latencyOf(result) / 1000).toFixed(1)} s`;
  return `${written ? `Wrote ${relative(cli.terminal.cwd, written.path)}. ` : ""}${model}: ${making}.`;
}

function latencyOf({ provenance }: RunResult): number {
  return Date.parse(provenance.completed_at) - Date.parse(provenance.started_at);
}
