import { createHash, timingSafeEqual } from "node:crypto";
import type { onRequestAsyncHookHandler } from "fastify";
import { RateLimiterMemory } from "rate-limiter-flexible";

const WRONG_GUESSES_A_MINUTE = 10;

const digest = (text: string) => createHash("sha256").update(text).digest();

/** HTTP Basic authentication as `admin`. With no password set, nobody gets in. */
export function requirePassword(password: string | undefined): onRequestAsyncHookHandler {
  const expected = digest(`admin:${password}`);
  // In memory, because the board is most wanted when the stores are in trouble.
  const guesses = new RateLimiterMemory({ points: WRONG_GUESSES_A_MINUTE, duration: 60 });

  return async (request, reply) => {
    if (!password)
      return reply.code(403).send("Bull Board is off. Set GUILDBRIEF_ADMIN_PASSWORD to turn it on.\n");
    // A browser sends a remembered password with any site's requests, and another port is another site here.
    const sender = request.headers["sec-fetch-site"] ?? "same-origin";
    if (request.method !== "GET" && sender !== "same-origin") {
      return reply.code(403).send("Requests from other sites are refused.\n");
    }
    if ((await guesses.get(request.ip))?.remainingPoints === 0) {
      return reply.code(429).header("retry-after", 60).send("Too many wrong passwords. Wait a minute.\n");
    }

    const given = /^Basic (.+)$/i.exec(request.headers.authorization ?? "")?.[1];
    if (given && timingSafeEqual(digest(Buffer.from(given, "base64").toString()), expected)) return;
    if (given) await guesses.penalty(request.ip);
    return reply
      .code(401)
      .header("www-authenticate", 'Basic realm="guildbrief", charset="UTF-8"')
      .send("Sign in as admin, with GUILDBRIEF_ADMIN_PASSWORD.\n");
  };
}
