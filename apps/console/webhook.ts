import { verify } from "@octokit/webhooks-methods";
import type { FastifyError, FastifyPluginAsync, FastifyReply, FastifyRequest } from "fastify";
import { Counter } from "prom-client";
import { z } from "zod";
import type { Services } from "../../libs/cluster/runtime/index.ts";
import { guildWebhookSecret, requestPushRefresh } from "../../libs/hosting/index.ts";

/** GitHub lists up to 2,048 commits in a push. One that is larger than this is left to polling. */
const MAX_BODY_BYTES = 5 * 2 ** 20;

/** Besides pushes, the events by which a repository is renamed, deleted, hidden or made public. */
const EVENTS = new Set(["push", "repository", "public"]);

const ANSWERS = {
  accepted: [202, "Accepted."],
  ping: [200, "The address and the secret are right."],
  ignored: [200, "This event is ignored: only pushes are needed."],
  malformed: [400, "That is not a payload from GitHub."],
  "bad-signature": [401, "The signature is missing or wrong. Check the webhook's address and secret."],
  "too-large": [
    413,
    `The payload is over ${MAX_BODY_BYTES / 2 ** 20} MB. The next scheduled check will find the push.`,
  ],
  failed: [503, "guildbrief can't take this now. The next scheduled check will find the push."],
} as const;

type Outcome = keyof typeof ANSWERS;
type Delivery = FastifyRequest<{ Params: { guildId?: string }; Body: Buffer | undefined }>;

const commit = z
  .string()
  .regex(/^[\da-f]{40,64}$/)
  .optional()
  .catch(undefined);

const hintSchema = z.object({
  ref: z.string().max(1000).optional(),
  before: commit,
  after: commit,
  repository: z
    .object({ id: z.int(), full_name: z.string().regex(/^[\w.-]{1,100}\/[\w.-]{1,100}$/) })
    .transform(({ id, full_name }) => {
      const [owner = "", name = ""] = full_name.split("/");
      return { id, owner, name };
    }),
});

/** GitHub's webhook, for the operator and for each guild. A delivery only ever asks for a head check. */
export function webhookRoutes(services: Services): FastifyPluginAsync {
  const deliveries = new Counter({
    name: "guildbrief_webhook_deliveries_total",
    help: "Deliveries to GitHub's webhook, by outcome",
    labelNames: ["outcome"],
    registers: [services.metrics],
  });
  const answer = (reply: FastifyReply, outcome: Outcome) => {
    deliveries.inc({ outcome });
    const [status, text] = ANSWERS[outcome];
    return reply.code(status).send(`${text}\n`);
  };

  return async (server) => {
    // The signature is of the bytes as sent, so nothing is parsed before it is checked.
    server.removeAllContentTypeParsers();
    server.addContentTypeParser("*", { parseAs: "buffer" }, (_request, body, done) => done(null, body));
    server.setErrorHandler<FastifyError>((err, _request, reply) => {
      const { statusCode = 500 } = err;
      if (statusCode < 500) return answer(reply, statusCode === 413 ? "too-large" : "malformed");
      services.log.warn({ err }, "could not take a webhook delivery");
      return answer(reply, "failed");
    });
    server.post(
      "/webhooks/github/:guildId?",
      { bodyLimit: MAX_BODY_BYTES },
      async (request: Delivery, reply) => answer(reply, await receive(services, request)),
    );
  };
}

async function receive(services: Services, { headers, params, body: bytes }: Delivery): Promise<Outcome> {
  const guildId = params.guildId || undefined;
  const body = bytes?.toString();
  const signature = headers["x-hub-signature-256"];
  if (!body || !signature) return "bad-signature";
  // A guild that is unknown is answered as a wrong secret is, so that nobody learns which guilds are here.
  const secret = await secretFor(services, guildId);
  if (!secret || !(await verify(secret, body, String(signature)))) return "bad-signature";

  const event = String(headers["x-github-event"]);
  if (event === "ping") return "ping";
  if (!EVENTS.has(event)) return "ignored";
  const isForm = headers["content-type"]?.startsWith("application/x-www-form-urlencoded");
  const hint = readHint(isForm ? new URLSearchParams(body).get("payload") : body);
  if (!hint) return "malformed";

  await requestPushRefresh(services, { ...hint, guildId });
  services.log.debug(
    { correlationId: headers["x-github-delivery"], event, guildId },
    "took a webhook delivery",
  );
  return "accepted";
}

async function secretFor(services: Services, guildId: string | undefined): Promise<string | undefined> {
  if (guildId === undefined) return services.settings.github.webhookSecret;
  return /^\d{1,20}$/.test(guildId) ? guildWebhookSecret(services, guildId) : undefined;
}

function readHint(json: string | null) {
  try {
    return hintSchema.parse(JSON.parse(json ?? ""));
  } catch {
    return undefined;
  }
}
