// How a held push gets its verdict: a fetcher reads its evals from GitHub, and a resolver runs them.
export { evalQueue, fetchEvalsHandler } from "./fetch.ts";
