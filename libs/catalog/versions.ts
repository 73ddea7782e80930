import { Failure } from "../base/failure.ts";
import { matchKey } from "./keys.ts";
import { Layer, usablePrompt } from "./layer.ts";
import type { Prompt } from "./prompt.ts";

/** The prompt as it was at a branch, tag or commit, from the first of `layers` that had it then. */
export async function findVersion(layers: Layer[], typed: string, ref: string): Promise<Prompt> {
  let firstFailure: unknown;
  for (const layer of layers) {
    try {
      const { entries } = await new Layer({ ...layer.options, ref }).load();
      const entry = matchKey(typed, [...entries.values()]);
      if (entry) return usablePrompt(entry);
    } catch (error) {
      // Another layer's repository may still know the ref.
      firstFailure ??= error;
    }
  }
  throw (
    firstFailure ??
    new Failure({
      kind: "input",
      code: "PROMPT_NOT_FOUND",
      message: `There was no prompt "${typed}" at ${ref}.`,
      suggestion: `See "guildbrief history ${typed}".`,
      details: { prompt_key: typed, ref },
    })
  );
}

export function versioned(layer: Layer, key: string): Layer {
  if (layer.options.name !== "built-in") return layer;
  throw new Failure({
    kind: "input",
    code: "NO_HISTORY",
    message: `"${key}" is built in, so it has no Git versions.`,
    suggestion: `Start a copy of your own with "guildbrief new ${key} --from ${key}".`,
  });
}
