import { count, describeCost } from "../../../libs/base/wording.ts";
import type { Provenance } from "../../../libs/models/provenance/index.ts";
import type { Summary } from "../../../libs/summary/index.ts";
import { toMarkdown } from "../../../libs/summary/markdown/index.ts";
import { type Cli, printable } from "../cli.ts";
import { coverageFields, describeCoverage, describePrompts, type Times } from "./describe.ts";

export async function printSummary(
  summary: Summary,
  provenance: Provenance,
  earlier: string[],
  cli: Cli,
  times: Times,
) {
  const { text, model, notes, coverage, priceWarning } = summary;
  const warnings = [...earlier, ...summary.warnings, ...(priceWarning ? [priceWarning] : [])];
  // These two are how it is meant to work, and no cause for a warning.
  const mishaps = notes
    .filter(({ code }) => code !== "extractive" && code !== "passages")
    .map(({ message }) => message);
  const isFooterSeen = cli.format === "text" && cli.terminal.stdout.isTTY;
  for (const warning of isFooterSeen ? warnings : [...warnings, ...mishaps]) cli.warn(warning);

  const result = { text, model, ...coverageFields(coverage), notes, ...untangledFields(summary) };
  const data = { status: "succeeded", result, provenance, warnings: [...warnings, ...mishaps] };
  await cli.print(data, () => {
    // The notes are part of the result: a summary that is saved to a file must not lose them.
    const footer = [
      describeCoverage(coverage, times),
      ...describeMaking(provenance),
      ...notes.map((note) => note.message),
    ];
    return `${forTerminal(summary, cli)}\n\n${cli.style("dim", printable(footer.join("\n")))}`;
  });
}

function untangledFields({ untangled }: Summary) {
  return (
    untangled && {
      conversations: untangled.conversations.map(({ title, messageIds }) => ({
        title,
        message_ids: messageIds,
      })),
      open_questions: untangled.openQuestions,
    }
  );
}

function describeMaking(provenance: Provenance): string[] {
  const { model, tokens, cost_usd, steps } = provenance;
  if (model === "extractive") return [];
  const spent = steps.every((step) => step.cached)
    ? "answered from the cache"
    : `${count(tokens.input + tokens.output, "token")} in ${count(steps.length, "step")}, ${describeCost(cost_usd)}`;
  return [`${model} with ${describePrompts(provenance)}: ${spent}.`];
}

/** On a terminal, a citation is a short clickable number rather than a long address, and a spoiler is blacked out. */
function forTerminal({ tree }: Summary, cli: Cli): string {
  return toMarkdown(tree, {
    // Not every terminal can hide text, and some lighten black on black.
    spoiler: (words) => cli.style(["hidden", "black", "bgBlack"], words),
    citation({ value, url }) {
      const styled = cli.style("blue", value);
      return url && styled !== value ? `\x1b]8;;${url}\x1b\\${styled}\x1b]8;;\x1b\\` : undefined;
    },
  });
}
