import { createHash } from "node:crypto";
import { z } from "zod";
import type { ModelRequest } from "./types.ts";

export const cachedAnswer = z.object({
  version: z.literal(1),
  text: z.string(),
  usage: z.object({ inputTokens: z.number(), outputTokens: z.number() }),
});

export type CachedAnswer = z.infer<typeof cachedAnswer>;

/** Finished answers by fingerprint. They are also the checkpoints of a long request: a rerun finds them here. */
export interface AnswerCache {
  get(fingerprint: string): Promise<CachedAnswer | undefined>;
  set(fingerprint: string, answer: CachedAnswer): Promise<void>;
}

/** A hash of everything that shapes the answer. */
export function cacheKeyOf({ model, system, user, schema }: ModelRequest): string {
  // The system text's length marks where the user text begins.
  const header = [model.id, model.maxOutputTokens, model.temperature, model.topP, schema, system.length];
  // The usual effort is left out, so that answers that were cached without one are still found.
  if (model.reasoningEffort && model.reasoningEffort !== "low") header.push(model.reasoningEffort);
  return createHash("sha256").update(JSON.stringify(header)).update(system).update(user).digest("hex");
}
