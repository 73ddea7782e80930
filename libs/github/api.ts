import type { Octokit } from "@octokit/rest";
import type { z } from "zod";
import { chunksOf, collect } from "./body.ts";
import { GitHubFailure } from "./failures.ts";
import type { Connection, Purpose } from "./transport.ts";
import { withAnonymousFallback } from "./without-token.ts";

/** A tree is the largest JSON answer, and GitHub truncates it at 7 MB. */
const MAX_JSON_BYTES = 32 * 2 ** 20;

type Endpoint = (rest: Octokit["rest"], request: object) => Promise<unknown>;

export type Api = ReturnType<typeof createApi>;

/** Octokit builds each request, and our own transport sends it, through the breaker and the limits. */
export function createApi(octokit: Promise<Octokit>, connection: Connection) {
  const send = withAnonymousFallback(connection);

  return async function call(purpose: Purpose, endpoint: Endpoint) {
    const { rest } = await octokit;
    let sent: ReturnType<typeof send> | undefined;
    const fetch = async (url: string, init: RequestInit) => {
      sent = send(purpose, url, init);
      return (await sent).response;
    };
    // Octokit throws on a 304 and rewraps all that `fetch` throws, so the outcome is taken from `sent`.
    const error = await endpoint(rest, { fetch, parseSuccessResponseBody: false }).catch((e: unknown) => e);
    if (!sent) throw error;
    const { response, moved } = await sent;

    const { repository } = purpose;
    const { timeoutMs: idleMs, signal } = connection;
    const chunks = (maxBytes: number) => chunksOf(response.body, { repository, maxBytes, idleMs, signal });
    const bytes = (maxBytes: number) => collect(chunks(maxBytes));
    const parse = <Value>(schema: z.ZodType<Value>, read: () => unknown) => {
      try {
        return schema.parse(read());
      } catch (cause) {
        throw new GitHubFailure("outage", { repository, detail: "its answer made no sense", cause });
      }
    };

    return {
      moved,
      notModified: response.status === 304,
      chunks,
      bytes,
      async text<Value>(schema: z.ZodType<Value>): Promise<Value> {
        const body = await bytes(MAX_JSON_BYTES);
        return parse(schema, () => body.toString());
      },
      async json<Value>(schema: z.ZodType<Value>): Promise<Value> {
        const body = await bytes(MAX_JSON_BYTES);
        return parse(schema, () => JSON.parse(body.toString()));
      },
    };
  };
}
