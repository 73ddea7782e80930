import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { Failure } from "../../../libs/base/failure.ts";

export const MAX_BODY_BYTES = 2 ** 20;

export const SECURITY_HEADERS = {
  "cache-control": "no-store",
  "content-security-policy": "default-src 'none'; frame-ancestors 'none'",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
};

const COOKIE = "guildbrief_session";

export const tokenOf = ({ headers }: FastifyRequest) =>
  new RegExp(`(?:^|;\\s*)${COOKIE}=([\\w-]+)`).exec(headers.cookie ?? "")?.[1] ?? "";

/** With no Path, a browser sends it only under /dashboard, whatever prefix a proxy has put before that. */
export function cookieFor({ headers }: FastifyRequest, token: string, maxAgeMs: number): string {
  const secure = headers.origin?.startsWith("https:") ? "; Secure" : "";
  return `${COOKIE}=${token}; Max-Age=${maxAgeMs / 1000}; HttpOnly; SameSite=Strict${secure}`;
}

/** SameSite is not enough: to a cookie, another port or a sibling subdomain is the same site. */
export function requireOwnOrigin({ headers }: FastifyRequest, publicUrl: string | undefined): void {
  const { origin = "", host, "sec-fetch-site": site = "same-origin" } = headers;
  const own = [publicUrl && new URL(publicUrl).origin, `http://${host}`, `https://${host}`];
  if (site === "same-origin" && own.includes(origin)) return;
  throw new Failure({
    kind: "policy",
    code: "FOREIGN_ORIGIN",
    message: "Requests from other sites are refused.",
    suggestion: "Open the dashboard at the address in the link from /prompt dashboard.",
  });
}

export function otherServer(): Failure {
  return new Failure({
    kind: "policy",
    code: "OTHER_SERVER",
    message: "This browser is signed in to another server.",
    suggestion: "Reload the page to see that one, or run /prompt dashboard in this one.",
  });
}

export function tooFast(retryAfterMs: number): Failure {
  return new Failure({
    kind: "policy",
    code: "TOO_FAST",
    message: "That is too many requests.",
    suggestion: `Try again in ${Math.ceil(retryAfterMs / 1000)} seconds.`,
    retryAfterMs,
  });
}

export function parseInput<Input>(schema: z.ZodType<Input>, body: unknown): Input {
  const { data, error } = schema.safeParse(body);
  if (!error) return data;
  const [{ path, message } = { path: [], message: z.prettifyError(error) }] = error.issues;
  throw new Failure({
    kind: "input",
    code: "INVALID_INPUT",
    message: `Something is wrong with ${String(path[0] ?? "the request")}: ${message}.`,
    suggestion: "Correct it, and try again.",
  });
}

const STATUS_BY_CODE: Record<string, number> = { SIGNED_OUT: 401, TOO_FAST: 429 };
const STATUS_BY_KIND = { input: 400, format: 400, policy: 403, transport: 503, provider: 503 };

export const statusOf = ({ code, kind }: Failure) => STATUS_BY_CODE[code] ?? STATUS_BY_KIND[kind];
