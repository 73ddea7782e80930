import type { z } from "zod";

/** A queue, declared once and shared by its producers and consumers. */
export interface QueueDefinition<Payload> {
  /** No colons. Stored jobs refer to it, so it never changes. */
  readonly name: string;
  /** Parsed on arrival, because a job outlives the release that wrote it. Holds ids, never chat text. */
  readonly payload: z.ZodType<Payload>;
  /** Tries in all, and the first wait between them, which then doubles. */
  readonly retry: { attempts: number; delayMs: number };
  /** The most jobs that run at once in the whole cluster. */
  readonly globalConcurrency?: number;
  /** What Bull Board calls a job: its task, and the server that it is for. */
  title?(payload: Payload): string;
  /** Whether Bull Board's Retry must do nothing once the handler has returned, as when it has replied. */
  runsOnce?(payload: Payload): boolean;
}

export interface TopicDefinition<Payload> {
  readonly name: string;
  /** At most 7 KB as JSON, which is what a Postgres notification carries. */
  readonly payload: z.ZodType<Payload>;
}

export const defineQueue = <Payload>(definition: QueueDefinition<Payload>) => definition;
export const defineTopic = <Payload>(definition: TopicDefinition<Payload>) => definition;

export interface AddOptions {
  /** Adding an id again is ignored while its job is kept. Not an integer, and no colons. */
  id?: string;
  /** From 1 to 2,097,151, and lower goes first. A job with none goes before all of them. */
  priority?: number;
  delayMs?: number;
  /** One unfinished job per id. With `keepLastIfActive`, an add during a run earns one more run. */
  deduplication?: { id: string; keepLastIfActive?: boolean };
}

export interface Recurrence {
  everyMs: number;
  /** How far into each interval it runs. */
  offsetMs?: number;
}

export interface JobQueue<Payload> {
  /** Rejects within five seconds when the store is away, so that the caller can say so. */
  add(payload: Payload, options?: AddOptions): Promise<void>;
  /** Removes a job that is neither running nor finished, and says whether it did. */
  withdraw(id: string): Promise<boolean>;
  /** Creates or replaces the schedule `id`. */
  schedule(
    id: string,
    recurrence: Recurrence,
    payload: Payload,
    options?: { priority?: number },
  ): Promise<void>;
  unschedule(id: string): Promise<void>;
  scheduleIds(): Promise<string[]>;
  /** Jobs that are due and not yet running. */
  waiting(): Promise<number>;
  /** Those, and the jobs that are postponed or waiting for another try. */
  backlog(): Promise<number>;
  /** Of every job that has yet to end, or that failed and is still kept. */
  uncompletedIds(): Promise<Set<string>>;
}

export interface Job<Payload> {
  readonly id: string;
  readonly payload: Payload;
  /** From 1. A run cut short by a dying worker, or postponed, is not counted. */
  readonly attempt: number;
  readonly isLastAttempt: boolean;
  /** Whether an earlier run started, and so may have had effects. */
  readonly isRerun: boolean;
  /** When the job was meant to run: the time it was added, or its place in a schedule. */
  readonly dueAt: Date;
}

/** How a job ended, for Bull Board. */
export interface JobResult {
  /** A word such as "summarized". */
  outcome: string;
  /** What went wrong, though the handler has dealt with it. The job goes under Failed, with no further try. */
  error?: unknown;
}

export type JobHandler<Payload> = (job: Job<Payload>) => Promise<JobResult | void>;

/** Thrown by a handler to run its job again later without using up an attempt. */
export class Postpone extends Error {
  override readonly name = "Postpone";
  readonly delayMs: number;

  constructor(delayMs: number) {
    super(`Postponed for ${delayMs} ms`);
    this.delayMs = delayMs;
  }
}

export interface Consumer {
  /** Takes no more jobs, and waits for the running ones. */
  stop(): Promise<void>;
}

export interface Locks {
  /**
   * Runs `work` while nobody else in the cluster holds `name`. A dead holder's lock is free within ten
   * seconds; `lost` aborts if this holder's is taken that way.
   */
  withLock<Value>(
    name: string,
    options: { waitMs: number },
    work: (lost: AbortSignal) => Promise<Value>,
  ): Promise<{ acquired: true; value: Value } | { acquired: false }>;
}

export interface LimiterOptions {
  name: string;
  /** Whole points allowed in each window, below 2³¹. */
  points: number;
  /** A key's window opens with its first take. */
  windowSeconds: number;
}

export type Allowance = { ok: true; used: number } | { ok: false; retryAfterMs: number };

export interface Limiter {
  /** Takes all of the points or none. */
  take(key: string, points?: number): Promise<Allowance>;
  /** Corrects a take, even past the limit. A negative amount gives points back. */
  adjust(key: string, points: number): Promise<void>;
  used(key: string): Promise<number>;
}

export interface Subscriber<Payload> {
  onEvent(payload: Payload): void;
  /** The connection was away, so events may have been missed: drop what they keep fresh. */
  onGap?(): void;
}

export interface Events {
  /** Reaches every subscriber, this process's at once. It never rejects: those it misses get `onGap`. */
  publish<Payload>(topic: TopicDefinition<Payload>, payload: Payload): Promise<void>;
  /** Resolves, once events are being heard, to a function that unsubscribes. */
  subscribe<Payload>(topic: TopicDefinition<Payload>, subscriber: Subscriber<Payload>): Promise<() => void>;
}

/** Shared values that expire, and that may vanish early. */
export interface Cache {
  get(key: string): Promise<Buffer | undefined>;
  set(key: string, value: Buffer, ttlMs: number): Promise<void>;
  delete(key: string): Promise<void>;
}

/** All that processes share besides the database. It runs on Redis, or on Postgres alone. */
export interface Cluster {
  readonly backend: "redis" | "postgres";
  queue<Payload>(definition: QueueDefinition<Payload>): JobQueue<Payload>;
  /** A handler that throws is retried. One whose worker dies is rerun, so it must be safe to repeat. */
  consume<Payload>(
    definition: QueueDefinition<Payload>,
    options: { concurrency: number },
    handler: JobHandler<Payload>,
  ): Consumer;
  limiter(options: LimiterOptions): Limiter;
  readonly locks: Locks;
  readonly events: Events;
  readonly cache: Cache;
}
