import { GitHubFailure } from "./failures.ts";

export interface BodyLimits {
  repository: string;
  maxBytes: number;
  /** The longest silence between two chunks. */
  idleMs: number;
  signal?: AbortSignal;
}

/** A trickle of bytes never trips the idle limit, so the whole body has a deadline too. */
const DEADLINE_MS = 5 * 60_000;

/** Streams a response body, and throws if it is cut off. Octokit would report that as an empty success. */
export async function* chunksOf(
  body: ReadableStream<Uint8Array> | null,
  { repository, maxBytes, idleMs, signal }: BodyLimits,
): AsyncGenerator<Uint8Array> {
  if (!body) return;
  const reader = body.getReader();
  const release = () => reader.cancel().catch(() => {});
  const deadline = Date.now() + DEADLINE_MS;
  let stalled = false;
  let total = 0;

  const next = async () => {
    const timer = setTimeout(() => {
      stalled = true;
      void release();
    }, idleMs);
    try {
      return await reader.read();
    } catch (cause) {
      signal?.throwIfAborted();
      throw new GitHubFailure("outage", { repository, detail: "its answer was cut off", cause });
    } finally {
      clearTimeout(timer);
    }
  };

  try {
    for (;;) {
      const { done, value } = await next();
      if (stalled || Date.now() > deadline) {
        throw new GitHubFailure("outage", { repository, detail: "its answer stalled" });
      }
      if (done) return;
      total += value.length;
      if (total > maxBytes) {
        const detail = `one answer is over ${Math.ceil(maxBytes / 2 ** 20)} MB`;
        throw new GitHubFailure("too-large", { repository, detail });
      }
      yield value;
    }
  } finally {
    await release();
  }
}

export async function collect(chunks: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  for await (const chunk of chunks) parts.push(chunk);
  return Buffer.concat(parts);
}
