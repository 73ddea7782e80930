import type { Breaker } from "../base/breaker.ts";
import { codeOf, messageOf } from "../base/failure.ts";
import { chunksOf, collect } from "./body.ts";
import type { Credential } from "./credential.ts";
import { GitHubFailure } from "./failures.ts";
import { type Quota, quotaOf, refusalOf } from "./refusals.ts";

export type Operation =
  | "repository"
  | "head"
  | "history"
  | "tree"
  | "blob"
  | "file"
  | "archive"
  | "quota"
  | "app"
  | "installation"
  | "installation-token";

export interface ResponseEvent {
  operation: Operation;
  credential: Credential;
  /** 0 when there was no answer. */
  status: number;
  quota?: Quota;
}

export interface ClientOptions {
  signal?: AbortSignal;
  /** Runs before each request that counts against a limit. What it throws reaches the caller unchanged. */
  beforeRequest?: (request: { operation: Operation; credential: Credential }) => Promise<void>;
}

export interface Connection extends ClientOptions {
  apiOrigin: string;
  timeoutMs: number;
  breaker: Breaker;
  credential: Credential;
  onResponse?: (event: ResponseEvent) => void;
}

export interface Purpose {
  operation: Operation;
  repository: string;
  /** What is missing if GitHub answers 422. */
  ref?: string;
}

const REDIRECTS = new Set([301, 302, 307, 308]);
const MAX_REDIRECTS = 3;
const MAX_REFUSAL_BYTES = 1024 * 1024;

/**
 * Sends one of Octokit's requests, and resolves to a 2xx or 304 answer. Redirects are followed here, so that
 * each hop is counted and the token goes to the API's own origin and nowhere else.
 */
export async function send(connection: Connection, purpose: Purpose, address: string, init: RequestInit) {
  const { apiOrigin, breaker, credential } = connection;
  const { operation, repository } = purpose;
  const paused = () =>
    new GitHubFailure("outage", {
      repository,
      detail: "its last answers failed",
      retryAfterMs: breaker.resetMs,
    });
  let url = new URL(address);
  let moved = false;
  let isApi = true;

  for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
    const headers = new Headers(init.headers);
    let response: Response;
    if (isApi) {
      if (credential.token) headers.set("authorization", `Bearer ${credential.token}`);
      breaker.throwIfOpen(paused);
      await connection.beforeRequest?.({ operation, credential });
      response = await breaker.run(() => observe(connection, purpose, url, { ...init, headers }), paused);
    } else {
      response = await attempt(connection, repository, url, { headers });
    }
    if (response.ok || response.status === 304) return { response, moved };

    const location = URL.parse(response.headers.get("location") ?? "", url.href);
    const limits = { repository, maxBytes: MAX_REFUSAL_BYTES, idleMs: connection.timeoutMs };
    const body = await collect(chunksOf(response.body, limits)).then(String, () => "");
    if (!REDIRECTS.has(response.status) || !location) {
      // The download host's 404 means an expired link, and says nothing about the repository.
      if (!isApi) throw new GitHubFailure("outage", { repository, detail: `HTTP ${response.status}` });
      throw refusalOf(response, body, { ...purpose, credential });
    }

    isApi &&= location.origin === apiOrigin;
    // Only archives are served from another host, and they are verified by their hashes.
    if (!isApi && (operation !== "archive" || !["https:", url.protocol].includes(location.protocol))) break;
    moved ||= response.status === 301;
    url = location;
  }
  throw new GitHubFailure("outage", { repository, detail: "an unexpected redirect" });
}

async function observe(
  connection: Connection,
  { operation, repository }: Purpose,
  url: URL,
  init: RequestInit,
) {
  let response: Response | undefined;
  try {
    response = await attempt(connection, repository, url, init);
  } finally {
    connection.onResponse?.({
      operation,
      credential: connection.credential,
      status: response?.status ?? 0,
      quota: response && quotaOf(response.headers),
    });
  }
  if (response.status < 500) return response;
  await response.body?.cancel().catch(() => {});
  throw new GitHubFailure("outage", { repository, detail: `HTTP ${response.status}` });
}

async function attempt({ signal, timeoutMs }: Connection, repository: string, url: URL, init: RequestInit) {
  const timeout = new AbortController();
  const timer = setTimeout(() => timeout.abort(), timeoutMs);
  try {
    const either = signal ? AbortSignal.any([signal, timeout.signal]) : timeout.signal;
    return await fetch(url, { ...init, redirect: "manual", signal: either });
  } catch (error) {
    signal?.throwIfAborted();
    const cause = error instanceof Error && error.cause ? error.cause : error;
    const detail = timeout.signal.aborted
      ? `no answer in ${timeoutMs / 1000} s`
      : `no connection: ${codeOf(cause) ?? messageOf(cause)}`;
    throw new GitHubFailure("outage", { repository, detail, cause });
  } finally {
    clearTimeout(timer);
  }
}
