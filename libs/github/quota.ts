import { z } from "zod";
import type { Api } from "./api.ts";
import type { Quota } from "./refusals.ts";

const quotaSchema = z.object({
  resources: z.object({ core: z.object({ limit: z.number(), remaining: z.number(), reset: z.number() }) }),
});

/** Asking costs none of the quota, which makes it the way to find out whether GitHub takes a token. */
export async function getQuota(api: Api): Promise<Quota> {
  const answer = await api({ operation: "quota", repository: "the rate limit" }, (rest, request) =>
    rest.rateLimit.get({ request }),
  );
  const { limit, remaining, reset } = (await answer.json(quotaSchema)).resources.core;
  return { limit, remaining, resetAt: new Date(reset * 1000) };
}
