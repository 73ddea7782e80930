import { Counter, Gauge, Histogram } from "prom-client";
import type { Registry } from "../telemetry/index.ts";

/** Several roles may share a process, and so a registry, which takes each name only once. */
function counter(registry: Registry, name: string, help: string, labelNames: string[] = []) {
  const known = registry.getSingleMetric(name);
  return known instanceof Counter ? known : new Counter({ name, help, labelNames, registers: [registry] });
}

function gauge(registry: Registry, name: string, help: string, labelNames: string[] = []) {
  const known = registry.getSingleMetric(name);
  return known instanceof Gauge ? known : new Gauge({ name, help, labelNames, registers: [registry] });
}

function histogram(registry: Registry, name: string, help: string, buckets: number[]) {
  const known = registry.getSingleMetric(name);
  return known instanceof Histogram ? known : new Histogram({ name, help, buckets, registers: [registry] });
}

const cacheSize = (registry: Registry) =>
  gauge(registry, "prompt_cache_size_bytes", "Size of the snapshots that a tier holds", ["tier"]);

export function servingMetrics(registry: Registry) {
  return {
    hits: counter(registry, "prompt_cache_hits_total", "Snapshots served, by the tier that held them", [
      "tier",
    ]),
    misses: counter(registry, "prompt_cache_misses_total", "Requests for which no usable snapshot was held"),
    fallbacks: counter(registry, "prompt_fallback_total", "Stale or built-in prompts served instead", [
      "reason",
    ]),
    cacheSize: cacheSize(registry),
  };
}

export function refreshMetrics(registry: Registry) {
  return {
    fetches: counter(registry, "prompt_fetch_total", "Reads of a source: success, cached or failed", [
      "status",
    ]),
    duration: histogram(
      registry,
      "prompt_fetch_duration_seconds",
      "Time to read a source from GitHub",
      [0.05, 0.1, 0.25, 0.5, 1, 1.5, 2, 5, 15, 60],
    ),
    requests: counter(registry, "guildbrief_github_requests_total", "Requests to GitHub's API", [
      "operation",
      "status",
    ]),
    // Every rate limit counts as 429, though GitHub answers some with 403.
    errors: counter(registry, "github_api_errors_total", "GitHub's errors: a status, or timeout", [
      "error_type",
    ]),
    breakerOpen: gauge(
      registry,
      "guildbrief_github_breaker_open",
      "1 while requests to GitHub are suspended",
    ),
    configs: gauge(registry, "external_prompt_configs_total", "Guilds that have a prompt repository"),
    cacheSize: cacheSize(registry),
  };
}

export type ServingMetrics = ReturnType<typeof servingMetrics>;
