import { LRUCache } from "lru-cache";
import { upTo } from "../../base/cache.ts";
import type { RequestSettings } from "../../config/index.ts";
import { timestamp } from "../../discord/index.ts";

const FAIRNESS_WINDOW_MS = 60_000;
/** Requests in a window that a guild may still make once the queue is half full. */
const FAIR_SHARE = 10;
const MAX_PRIORITY = 1_000_000;
const MAX_REMEMBERED = 100_000;

type Verdict =
  | { ok: true; priority: number }
  | { ok: false; reason: "busy" }
  | { ok: false; reason: "cooldown"; until: Date };

/**
 * Decides which requests join the queue, and where. It does no I/O, so a refusal can be the acknowledgement
 * itself. Memory is enough to make that hold for the cluster, as all of a guild's interactions reach one shard.
 */
export class Admission {
  /** The queue's length when it was last read, plus what was admitted here since. */
  waiting = 0;

  #admitted = 0;
  #settled = 0;
  readonly #settings: Pick<RequestSettings, "cooldownMs" | "queueLimit">;
  readonly #cooldownEnds = new LRUCache<string, number>(upTo(MAX_REMEMBERED));
  readonly #windows = new LRUCache<string, { endsAt: number; requests: number }>(upTo(MAX_REMEMBERED));

  constructor(settings: Pick<RequestSettings, "cooldownMs" | "queueLimit">) {
    this.#settings = settings;
  }

  admit(guildId: string, userId: string, now = Date.now()): Verdict {
    const { cooldownMs, queueLimit } = this.#settings;
    const member = `${guildId}/${userId}`;
    const cooldownEnd = this.#cooldownEnds.get(member) ?? 0;
    if (cooldownEnd > now) return { ok: false, reason: "cooldown", until: new Date(cooldownEnd) };

    let window = this.#windows.get(guildId);
    if (!window || window.endsAt <= now) window = { endsAt: now + FAIRNESS_WINDOW_MS, requests: 0 };
    // A flooding guild is turned away while there is still room for the others.
    const room = window.requests < FAIR_SHARE ? queueLimit : queueLimit / 2;
    if (this.waiting >= room) return { ok: false, reason: "busy" };

    this.waiting += 1;
    this.#admitted += 1;
    window.requests += 1;
    this.#windows.set(guildId, window);
    this.#cooldownEnds.set(member, now + cooldownMs);
    // Every guild's first request of the minute goes before any guild's second.
    return { ok: true, priority: Math.min(window.requests, MAX_PRIORITY) };
  }

  /** An admitted request has reached the queue, or never will. */
  settle(): void {
    this.#settled += 1;
  }

  /** Corrects `waiting`. A read may or may not count the requests that were on their way to the queue meanwhile. */
  async recount(readLength: () => Promise<number>): Promise<void> {
    const settled = this.#settled;
    const atLeast = await readLength();
    const atMost = atLeast + this.#admitted - settled;
    this.waiting = Math.min(Math.max(this.waiting, atLeast), atMost);
  }

  /** For a request that was admitted and then couldn't be queued. */
  endCooldown(guildId: string, userId: string): void {
    this.#cooldownEnds.delete(`${guildId}/${userId}`);
  }
}

export function describeRefusal(verdict: Verdict & { ok: false }): string {
  return verdict.reason === "busy"
    ? "I'm busy: too many requests are waiting. Try again in a minute or two."
    : `You asked me for something a moment ago. You can ask again ${timestamp(verdict.until, "R")}.`;
}
