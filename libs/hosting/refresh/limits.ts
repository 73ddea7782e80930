import { z } from "zod";
import { MINUTE_MS } from "../../base/durations.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { ANONYMOUS, type Credential, type ResponseEvent } from "../../github/index.ts";

const LONGEST_BACKOFF_MS = 15 * MINUTE_MS;
/** GitHub's own limits: requests a minute for any credential, and an hour without one. */
const SECONDARY_LIMIT = 900;
const ANONYMOUS_LIMIT = 60;
/** What background refreshes leave of a quota, so that admins' commands still work when it runs low. */
const ANONYMOUS_RESERVE = 15;
const RESERVED_SHARE = 0.05;
/** Beyond this, the anonymous quota is kept for repositories that the App is not installed on. */
const ANONYMOUS_SPARE = 20;

const pauseSchema = z.object({ until: z.number(), strikes: z.number() });
const quotaSchema = z.object({ remaining: z.number(), resetAt: z.number() });

/** A guild has made all of this minute's requests. That is no fault of its repository. */
export class AllowanceSpent extends Error {
  override readonly name = "AllowanceSpent";
  readonly retryAfterMs: number;
  /** Files were downloaded and kept, so the next try will get further. */
  madeProgress = false;

  constructor(retryAfterMs: number) {
    super("The guild's GitHub requests for this minute are used up");
    this.retryAfterMs = retryAfterMs;
  }
}

/** A request that was not sent, because its credential is paused. */
export class CredentialPaused extends Error {
  override readonly name = "CredentialPaused";
  readonly reason = "rate-limited";
  readonly credentialId: string;
  readonly retryAfterMs: number;

  constructor(credentialId: string, retryAfterMs: number) {
    super("The credential is at one of GitHub's limits");
    this.credentialId = credentialId;
    this.retryAfterMs = retryAfterMs;
  }
}

/** The limits on GitHub requests, which hold across the whole cluster. */
export function createLimits({ cluster, settings }: Services, firstBackoffMs = MINUTE_MS) {
  const points = settings.hosting.guildRequestsPerMinute;
  const allowances = cluster.limiter({ name: "github-guild", points, windowSeconds: 60 });
  const secondary = cluster.limiter({
    name: "github-credential",
    points: SECONDARY_LIMIT,
    windowSeconds: 60,
  });
  const anonymous = cluster.limiter({
    name: "github-anonymous",
    points: ANONYMOUS_LIMIT,
    windowSeconds: 3600,
  });

  const keep = (key: string, value: object, ttlMs: number) =>
    cluster.cache.set(key, Buffer.from(JSON.stringify(value)), Math.max(ttlMs, 1));

  async function recall<Value>(key: string, schema: z.ZodType<Value>): Promise<Value | undefined> {
    const kept = await cluster.cache.get(key);
    return kept && schema.safeParse(JSON.parse(kept.toString())).data;
  }

  async function pauseNeeded({ id, kind }: Credential, isUrgent: boolean): Promise<number> {
    const [pause, quota] = await Promise.all([
      recall(`github-pause:${id}`, pauseSchema),
      recall(`github-quota:${id}`, quotaSchema),
    ]);
    const quotaReturnsAt = quota && (quota.remaining === 0 || !isUrgent) ? quota.resetAt : 0;
    const pauseMs = Math.max(pause?.until ?? 0, quotaReturnsAt) - Date.now();
    if (pauseMs > 0) return pauseMs;

    const isAnonymous = kind === "anonymous";
    if (isAnonymous && !isUrgent && (await anonymous.used(id)) >= ANONYMOUS_LIMIT - ANONYMOUS_RESERVE) {
      return LONGEST_BACKOFF_MS;
    }
    const taken = await (isAnonymous ? anonymous : secondary).take(id);
    return taken.ok ? 0 : taken.retryAfterMs;
  }

  return {
    async charge(payer: string, requests = 1): Promise<void> {
      const taken = await allowances.take(payer, requests);
      if (!taken.ok) throw new AllowanceSpent(taken.retryAfterMs);
    },

    refund: (payer: string) => allowances.adjust(payer, -1),

    async admit(credential: Credential, isUrgent: boolean): Promise<void> {
      const pauseMs = await pauseNeeded(credential, isUrgent);
      if (pauseMs > 0) throw new CredentialPaused(credential.id, pauseMs);
    },

    isAnonymousScarce: async () => (await anonymous.used(ANONYMOUS.id)) >= ANONYMOUS_SPARE,

    /** Pauses a credential that GitHub has refused, twice as long as last time and never less than it said. */
    async backOff(id: string, statedMs = 0): Promise<number> {
      const now = Date.now();
      const pause = await recall(`github-pause:${id}`, pauseSchema);
      // Requests that were under way together are one strike.
      if (pause && pause.until > now) return pause.until - now;

      const strikes = (pause?.strikes ?? 0) + 1;
      const pauseMs = Math.max(statedMs, Math.min(firstBackoffMs * 2 ** (strikes - 1), LONGEST_BACKOFF_MS));
      await keep(`github-pause:${id}`, { until: now + pauseMs, strikes }, pauseMs + LONGEST_BACKOFF_MS);
      return pauseMs;
    },

    /** Others may use the same token, so its hourly quota is taken from GitHub's word and not counted here. */
    async noteQuota({ credential, quota }: ResponseEvent): Promise<void> {
      if (!quota || quota.remaining > quota.limit * RESERVED_SHARE) return;
      const resetAt = quota.resetAt.getTime();
      await keep(
        `github-quota:${credential.id}`,
        { remaining: quota.remaining, resetAt },
        resetAt - Date.now(),
      );
    },
  };
}
