import type { ServerResponse } from "node:http";
import { countTokens, defaultAnswer, firstTokens } from "./text.ts";
import type { Call, Completion, Dialect, Rejection, Reply } from "./types.ts";

export function sendJson(response: ServerResponse, { status, body }: Rejection, headers = {}): void {
  response.writeHead(status, { "content-type": "application/json", ...headers }).end(JSON.stringify(body));
}

function sendEvents(response: ServerResponse, events: string[]): void {
  response.writeHead(200, { "content-type": "text/event-stream" });
  for (const event of events) response.write(event);
  response.end();
}

/** Puts a scripted reply on the wire. */
export function respond(
  response: ServerResponse,
  dialect: Dialect,
  call: Call,
  reply: Reply,
  inputTokens: number,
) {
  if (typeof reply === "string") reply = { text: reply };
  if ("status" in reply) return sendJson(response, reply, { "retry-after": "0" });

  if ("text" in reply) {
    const completion = complete(call, reply, inputTokens);
    return call.stream
      ? sendEvents(response, dialect.events(call, completion))
      : sendJson(response, { status: 200, body: dialect.answer(call, completion) });
  }

  const unfinished = () =>
    dialect.events(call, complete(call, { text: defaultAnswer(call) }, inputTokens)).slice(0, -3);
  switch (reply.fault) {
    case "hang":
      return;
    case "reset":
      return void response.destroy();
    case "cut-stream":
      return call.stream
        ? sendEvents(response, unfinished())
        : void response.writeHead(200, { "content-type": "application/json" }).end('{"id":');
    case "error-in-200":
      return call.stream
        ? sendEvents(response, [dialect.errorEvent()])
        : sendJson(response, {
            status: 200,
            body: { error: { code: 502, message: "Provider returned error" } },
          });
    default:
      return sendJson(response, dialect.fault(reply.fault), { "retry-after": reply.retryAfterSeconds ?? 0 });
  }
}

function complete(call: Call, reply: Extract<Reply, { text: string }>, inputTokens: number): Completion {
  const reasoningTokens = Math.min(reply.reasoningTokens ?? 0, call.maxTokens ?? Infinity);
  const cap = (call.maxTokens ?? Infinity) - reasoningTokens;
  const isOverCap = countTokens(reply.text) > cap;
  const text = isOverCap ? firstTokens(reply.text, cap) : reply.text;
  return {
    text,
    stop: reply.stop ?? (isOverCap ? "truncated" : "complete"),
    inputTokens,
    cachedTokens: reply.cachedTokens ?? 0,
    outputTokens: countTokens(text) + reasoningTokens,
    reasoningTokens,
    finishReason: reply.finishReason,
  };
}
