import type { Job, Queue, Worker, WorkerOptions } from "bullmq";
import type { RateLimiterAbstract } from "rate-limiter-flexible";
import type { Failure } from "../base/failure.ts";
import type { Cache, Cluster } from "./contract.ts";

interface ReportsErrors {
  on(event: "error", listener: (error: Error) => void): unknown;
}

/** BullMQ types a queue by its backend. These are the parts that are the same on both. */
export type BullQueue = Pick<
  Queue<unknown, void>,
  | "name"
  | "add"
  | "remove"
  | "getJobState"
  | "getRanges"
  | "getJobCounts"
  | "getJobCountByTypes"
  | "getJobSchedulers"
  | "upsertJobScheduler"
  | "removeJobScheduler"
  | "setGlobalConcurrency"
  | "waitUntilReady"
  | "close"
> &
  ReportsErrors;
export type BullWorker = Pick<Worker, "run" | "close" | "waitUntilReady"> & ReportsErrors;
export type BullJob = Job<unknown, unknown>;
export type BullWorkerOptions = Omit<WorkerOptions, "connection">;

/** Names that are held until a time, unless they are renewed. */
export interface Leases {
  claim(name: string, holder: string, ttlMs: number): Promise<boolean>;
  renew(name: string, holder: string, ttlMs: number): Promise<boolean>;
  release(name: string, holder: string): Promise<unknown>;
}

export interface Listener {
  onMessage(message: string): void;
  onReconnect(): void;
}

/** All that differs between running on Redis and running on Postgres. */
export interface Backend {
  readonly name: Cluster["backend"];
  /** Takes in the jobs that lie under a name that this backend can no longer use. */
  adoptJobs?(queueName: string): Promise<void>;
  createQueue(name: string): BullQueue;
  createWorker(
    name: string,
    process: (job: BullJob) => Promise<unknown>,
    options: BullWorkerOptions,
  ): BullWorker;
  createCounter(options: { keyPrefix: string; points: number; duration: number }): RateLimiterAbstract;
  readonly leases: Leases;
  readonly cache: Cache;
  broadcast(message: string): Promise<unknown>;
  /** Called once. Resolves when broadcasts are being heard. */
  listen(listener: Listener): Promise<void>;
  /** Gives one of the store's errors its remedy. */
  explain(error: unknown): Failure;
  /** Server settings under which jobs could be lost, each with its remedy. */
  risks(): Promise<string[]>;
  close(): Promise<void>;
}

/** How long a caller waits for a store that neither answers nor refuses. */
export const STORE_DEADLINE_MS = 5000;
