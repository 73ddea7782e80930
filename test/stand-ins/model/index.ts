import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { anthropicDialect } from "./anthropic.ts";
import { openaiDialect, overTokenLimit } from "./openai.ts";
import { respond, sendJson } from "./respond.ts";
import { countTokens, defaultAnswer } from "./text.ts";
import type { Call, Flavor, Script } from "./types.ts";

const API_KEY = "stand-in-model-key";

/** The list's prices for the default models, given as the operator's so that no test is told how old the list is. */
const PRICES = { GUILDBRIEF_MODEL_PRICES: "claude-haiku-5-5=0.1/0.5,gpt-6-luna=0.1/0.5" };

const UNLIMITED_ENV = {
  GUILDBRIEF_MODEL_REQUESTS_PER_MINUTE: "2000000000",
  GUILDBRIEF_MODEL_TOKENS_PER_MINUTE: "2000000000",
  GUILDBRIEF_REQUEST_BUDGET_USD: "1000000",
  GUILDBRIEF_GUILD_DAILY_BUDGET_USD: "1000000",
  GUILDBRIEF_DAILY_BUDGET_USD: "1000000",
};

interface Options {
  /** Which Chat Completions server to be. */
  flavor?: Flavor;
  contextTokens?: number;
  /** The account's limit, which no one call may be over. */
  tokensPerMinute?: number;
  latencyMs?: number;
  /** Turn it off under load, where the record would fill the memory. */
  record?: boolean;
}

export type ModelStandIn = Awaited<ReturnType<typeof startModel>>;

/** A loopback server that speaks Anthropic Messages and OpenAI Chat Completions, and refuses what they refuse. */
export async function startModel(options: Options = {}) {
  const {
    flavor = "openai",
    contextTokens = flavor === "ollama" ? 4096 : 1_000_000,
    tokensPerMinute = Infinity,
    record = true,
  } = options;
  const anthropic = anthropicDialect(API_KEY);
  const openai = openaiDialect(API_KEY, flavor);
  const queued: Script[] = [];
  let standing: Script = defaultAnswer;
  let queue = Promise.resolve();
  let gate: { waiting: number; opened: Promise<void>; release(): void } | undefined;

  async function serve(request: IncomingMessage, response: ServerResponse) {
    const { headers, method, url = "" } = request;
    const dialect = url.startsWith("/v1/messages") || headers["anthropic-version"] ? anthropic : openai;
    if (method === "GET" && url.startsWith("/v1/models")) {
      const refusal = flavor === "openrouter" ? undefined : dialect.authorize(headers);
      return sendJson(response, refusal ?? dialect.models(url.split("/")[3]));
    }
    if (method === "GET" && url === "/v1/key" && flavor === "openrouter") {
      return sendJson(response, dialect.authorize(headers) ?? { status: 200, body: { data: { usage: 0 } } });
    }
    if (method !== "POST" || !["/v1/messages", "/v1/chat/completions"].includes(url)) {
      return sendJson(response, { status: 404, body: { error: { message: "Not found" } } });
    }

    const body = await json(request);
    const call: Call = { ...dialect.read(body), body, headers };
    standIn.count += 1;
    if (record) standIn.requests.push(call);

    // Ollama drops what doesn't fit, and says nothing.
    const sentTokens = countTokens(call.system) + countTokens(call.user);
    const inputTokens =
      dialect === openai && flavor === "ollama" ? Math.min(sentTokens, contextTokens) : sentTokens;
    const overflow = inputTokens > contextTokens ? dialect.fault("too-long") : undefined;
    const rejection =
      dialect.authorize(headers) ??
      dialect.validate(call) ??
      overflow ??
      overTokenLimit(call, flavor, inputTokens, tokensPerMinute);

    respond(response, dialect, call, rejection ?? (await scriptedReply(call)), inputTokens);
    if (response.headersSent) call.status = response.statusCode;
  }

  async function scriptedReply(call: Call) {
    const script = queued.shift() ?? standing;
    if (gate) {
      gate.waiting += 1;
      await gate.opened;
    }
    // Ollama answers one call at a time.
    if (flavor === "ollama") await (queue = queue.then(() => sleep(standIn.latencyMs)));
    else if (standIn.latencyMs > 0) await sleep(standIn.latencyMs);
    return typeof script === "function" ? script(call) : script;
  }

  const server = createServer({ keepAliveTimeout: 60_000 }, (request, response) => {
    serve(request, response).catch((error) => {
      sendJson(response, { status: 400, body: { error: { message: String(error) } } });
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  const standIn = {
    url,
    apiKey: API_KEY,
    env: { ANTHROPIC_API_KEY: API_KEY, ANTHROPIC_BASE_URL: url, ...PRICES },
    openaiEnv: { OPENAI_API_KEY: API_KEY, OPENAI_BASE_URL: `${url}/v1`, ...PRICES },
    unlimitedEnv: UNLIMITED_ENV,
    requests: [] as Call[],
    count: 0,
    latencyMs: options.latencyMs ?? 0,

    /** Scripts the next calls, in order. */
    next(...scripts: Script[]) {
      queued.push(...scripts);
    },
    always(script: Script) {
      standing = script;
    },
    /** Keeps calls waiting until the gate is released. */
    hold() {
      let open = () => {};
      const opened = new Promise<void>((resolve) => (open = resolve));
      const release = () => {
        gate = undefined;
        open();
      };
      return (gate = { waiting: 0, opened, release });
    },
    reset() {
      gate?.release();
      queued.length = standIn.requests.length = standIn.count = 0;
      standIn.latencyMs = options.latencyMs ?? 0;
      standing = defaultAnswer;
    },
    async close() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
  return standIn;
}
