import type { Services } from "../../cluster/runtime/index.ts";
import { type GitHubOptions, openGitHub, type ResponseEvent } from "../../github/index.ts";
import { openCredentials } from "../credentials/index.ts";
import { refreshMetrics } from "../metrics.ts";
import { createLimits } from "./limits.ts";

export interface RefreshOptions {
  /** How often each source is refreshed, in place of GUILDBRIEF_CHECK_MINUTES. */
  intervalMs?: number;
  /** The first wait after an outage or a rate limit, which then doubles. */
  backoffMs?: number;
  /** How long every "not found" takes to say. */
  refusalMs?: number;
  github?: Pick<GitHubOptions, "timeoutMs" | "breaker">;
}

export type Refresher = ReturnType<typeof openRefresher>;

/** What all work with GitHub shares. One to a process, since it holds the circuit breaker. */
export function openRefresher(services: Services, options: RefreshOptions = {}) {
  const { settings, log } = services;
  const { intervalMs = settings.hosting.checkEveryMs, backoffMs = 60_000, refusalMs = 2000 } = options;
  const metrics = refreshMetrics(services.metrics);
  const limits = createLimits(services, backoffMs);
  // Each series starts at 0, because an alert on increases would miss one that first appears at 1.
  metrics.errors.inc({ error_type: 429 }, 0);
  for (const status of ["success", "cached", "failed"]) metrics.fetches.inc({ status }, 0);
  let lastAnswer: { status: number; at: Date } | undefined;

  function onResponse(event: ResponseEvent): void {
    const { operation, status } = event;
    lastAnswer = { status, at: new Date() };
    metrics.requests.inc({ operation, status });
    // Rate limits are counted where they are recognized, since GitHub often words them as a 403.
    const isError = status === 0 || (status >= 400 && status !== 429);
    const isJustNotInstalled = operation === "installation" && status === 404;
    if (isError && !isJustNotInstalled) metrics.errors.inc({ error_type: status || "timeout" });
    limits.noteQuota(event).catch((err: unknown) => log.warn({ err }, "could not share GitHub's quota"));
  }

  const github = openGitHub({
    apiUrl: settings.github.apiUrl,
    timeoutMs: 5000,
    ...options.github,
    onResponse,
    onBreaker(state) {
      metrics.breakerOpen.set(state === "open" ? 1 : 0);
      log[state === "open" ? "warn" : "info"]({ state }, "GitHub's circuit breaker changed");
    },
  });

  function reachability() {
    if (!lastAnswer) return "unknown";
    return github.breakerState === "open" || lastAnswer.status === 0 || lastAnswer.status >= 500
      ? "down"
      : "up";
  }

  return {
    services,
    github,
    credentials: openCredentials(services, github),
    limits,
    metrics,
    timing: { intervalMs, backoffMs, refusalMs },
    /** With no credential of the operator's, all shared sources live on 60 requests an hour. */
    isAnonymous: !settings.github.token && !settings.github.app,
    status: () => ({ status: reachability(), breaker: github.breakerState, lastRequestAt: lastAnswer?.at }),
    close: () => github.close(),
  };
}
