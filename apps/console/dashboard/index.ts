import type { FastifyError, FastifyPluginAsync, FastifyRequest } from "fastify";
import { RateLimiterMemory } from "rate-limiter-flexible";
import { z } from "zod";
import { amend, Failure } from "../../../libs/base/failure.ts";
import { plainText } from "../../../libs/bot/admin/index.ts";
import {
  findSession,
  namesIn,
  SESSION_MS,
  signIn,
  signOut,
  vouchFor,
} from "../../../libs/bot/dashboard/index.ts";
import type { Services } from "../../../libs/cluster/runtime/index.ts";
import { explainToMember } from "../../../libs/discord/index.ts";
import type { Hosting } from "../../../libs/hosting/index.ts";
import type { Endpoint, Kind } from "./endpoint.ts";
import { defineEndpoints } from "./endpoints.ts";
import * as guards from "./guards.ts";
import { pageRoutes } from "./page.ts";

/** For one admin, across all consoles. */
const A_MINUTE: Record<Kind, number> = { read: 600, change: 60, trial: 6 };
const REFUSALS_A_MINUTE = 60;
const MAX_SIGN_IN_BYTES = 1024;

export function dashboardRoutes(services: Services, hosting: Hosting): FastifyPluginAsync {
  const { db, cluster, settings } = services;
  const endpoints: Record<string, Endpoint> = defineEndpoints(services, hosting);
  const limiterFor = (kind: Kind) =>
    cluster.limiter({ name: `dashboard-${kind}`, points: A_MINUTE[kind], windowSeconds: 60 });
  const limiters = { read: limiterFor("read"), change: limiterFor("change"), trial: limiterFor("trial") };
  // Only refusals are counted by address: behind a tunnel, strangers and admins all have the same one.
  const refusals = new RateLimiterMemory({ points: REFUSALS_A_MINUTE, duration: 60 });

  async function admit(request: FastifyRequest, kind: Kind, guildId?: string) {
    const session = await findSession(db, guards.tokenOf(request));
    // A browser has one cookie, so an old tab would otherwise change the server that was signed in to last.
    if (guildId !== undefined && guildId !== session.guildId) throw guards.otherServer();
    const allowance = await limiters[kind].take(`${session.guildId}-${session.userId}`);
    if (!allowance.ok) throw guards.tooFast(allowance.retryAfterMs);
    return vouchFor(services, session, { isFresh: kind !== "read" });
  }

  async function countRefusal(failure: Failure, { ip }: FastifyRequest): Promise<Failure> {
    if (failure.code !== "SIGNED_OUT") return failure;
    const { consumedPoints, msBeforeNext } = await refusals.penalty(ip);
    return consumedPoints > REFUSALS_A_MINUTE ? guards.tooFast(msBeforeNext) : failure;
  }

  return async (server) => {
    server.removeContentTypeParser("text/plain");
    server.addHook("onRequest", async (request, reply) => {
      reply.headers(guards.SECURITY_HEADERS);
      if (!["GET", "HEAD"].includes(request.method))
        guards.requireOwnOrigin(request, settings.operations.publicUrl);
    });
    server.setErrorHandler<FastifyError | Failure>(async (err, request, reply) => {
      if (err instanceof Failure) {
        const failure = await countRefusal(err, request);
        if (failure.retryAfterMs) reply.header("retry-after", Math.ceil(failure.retryAfterMs / 1000));
        return reply
          .code(guards.statusOf(failure))
          .send({ code: failure.code, message: failure.explanation });
      }
      const { statusCode = 500 } = err;
      return reply.code(statusCode).send({ code: "FAILED", message: describeStatus(statusCode) });
    });
    await server.register(pageRoutes);

    server.get("/dashboard/session", async (request) => (await admit(request, "read")).view);
    server.post("/dashboard/session", { bodyLimit: MAX_SIGN_IN_BYTES }, async (request, reply) => {
      const link = guards.parseInput(z.object({ token: z.string() }), request.body);
      const token = await signIn(services, link.token);
      await signOut(db, guards.tokenOf(request));
      return reply.header("set-cookie", guards.cookieFor(request, token, SESSION_MS)).send({});
    });
    server.delete("/dashboard/session", async (request, reply) => {
      await signOut(db, guards.tokenOf(request));
      return reply.header("set-cookie", guards.cookieFor(request, "", 0)).send({});
    });

    for (const [name, endpoint] of Object.entries(endpoints)) {
      server.post<{ Params: { guildId: string } }>(
        `/dashboard/api/:guildId/${name}`,
        { bodyLimit: guards.MAX_BODY_BYTES },
        async (request) => {
          const admin = await admit(request, endpoint.kind, request.params.guildId);
          try {
            return { result: await endpoint.run(admin, guards.parseInput(endpoint.input, request.body)) };
          } catch (error) {
            throw error instanceof Failure ? withNames(error, namesIn(admin.view)) : error;
          }
        },
      );
    }
  };
}

/** A failure mentions channels by id, and a browser can't look those up as Discord does. */
function withNames(failure: Failure, names: Map<string, string>): Failure {
  const plain = (words: string) => plainText(explainToMember(words), names);
  return amend(failure, { message: plain(failure.message), suggestion: plain(failure.suggestion) });
}

function describeStatus(status: number): string {
  if (status === 413)
    return `That is over ${guards.MAX_BODY_BYTES / 2 ** 20} MB. Change fewer files at once.`;
  return status < 500
    ? "The request must be JSON."
    : "Something went wrong in the bot. Try again in a minute.";
}
