import type { Credential } from "./credential.ts";
import { GitHubFailure, reasonForStatus } from "./failures.ts";

const DEFAULT_WAIT_MS = 60_000;
const MAX_WAIT_MS = 3_600_000;

export interface Quota {
  limit: number;
  remaining: number;
  resetAt: Date;
}

interface Asked {
  repository: string;
  credential: Credential;
  /** What a 422 means is missing, such as `branch "main"`. */
  ref?: string;
}

export function quotaOf(headers: Headers): Quota | undefined {
  const [limit, remaining, reset] = ["limit", "remaining", "reset"].map((name) =>
    numberIn(headers, `x-ratelimit-${name}`),
  );
  if (limit === undefined || remaining === undefined || reset === undefined) return undefined;
  // The reset is a time on GitHub's clock, which ours may not agree with.
  const now = Date.now();
  const theirNow = Date.parse(headers.get("date") ?? "") || now;
  return { limit, remaining, resetAt: new Date(now + reset * 1000 - theirNow) };
}

/** What a 4xx answer means. */
export function refusalOf({ status, headers }: Response, body: string, asked: Asked): GitHubFailure {
  const { repository, credential, ref } = asked;
  const reason = reasonForStatus(status);
  if (!reason) return new GitHubFailure("outage", { repository, detail: `HTTP ${status}` });
  if (reason === "bad-credentials") return new GitHubFailure(reason, { repository, credential });
  if (reason !== "forbidden" && reason !== "rate-limited")
    return new GitHubFailure(reason, { repository, detail: ref });

  // A 403 may also mean a rate limit or a blocked repository, and sometimes only its message says which.
  const waitMs = statedWait(headers);
  if (waitMs !== undefined || reason === "rate-limited" || /rate limit/i.test(body)) {
    const retryAfterMs = Math.min(Math.max(waitMs ?? DEFAULT_WAIT_MS, 1000), MAX_WAIT_MS);
    return new GitHubFailure("rate-limited", { repository, retryAfterMs, credential });
  }
  return new GitHubFailure(/access blocked/i.test(body) ? "blocked" : "forbidden", {
    repository,
    credential,
  });
}

function statedWait(headers: Headers): number | undefined {
  const seconds = numberIn(headers, "retry-after");
  if (seconds !== undefined) return seconds * 1000;
  const quota = quotaOf(headers);
  return quota?.remaining === 0 ? quota.resetAt.getTime() - Date.now() : undefined;
}

function numberIn(headers: Headers, name: string): number | undefined {
  const value = Number.parseFloat(headers.get(name) ?? "");
  return Number.isFinite(value) ? value : undefined;
}
