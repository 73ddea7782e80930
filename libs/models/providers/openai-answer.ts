import { APIError } from "openai";
import { z } from "zod";
import type { Completion } from "./provider.ts";

const count = z.int().nonnegative();
/** Mistral's reasoning models answer with a list, in which the thinking is a part of another type. */
const parts = z
  .array(z.object({ type: z.string(), text: z.string().nullish() }))
  .transform((list) => list.map(({ type, text }) => (type === "text" ? text : "")).join(""));
const said = z.object({ content: z.union([z.string(), parts]).nullish(), refusal: z.string().nullish() });
const embeddedError = z.looseObject({ code: z.unknown().optional() }).nullish();

/** A whole answer, or one chunk of a stream. */
const piece = z.object({
  error: embeddedError,
  choices: z
    .array(
      z.object({
        message: said.nullish(),
        delta: said.nullish(),
        finish_reason: z.string().nullish(),
        error: embeddedError,
      }),
    )
    .nullish(),
  usage: z
    .object({
      prompt_tokens: count,
      completion_tokens: count.default(0),
      total_tokens: count.nullish(),
      prompt_tokens_details: z
        .object({ cached_tokens: count.nullish(), cache_write_tokens: count.nullish() })
        .nullish(),
    })
    .nullish()
    .catch(undefined),
});

function readPiece(body: unknown) {
  const { error, choices, usage } = piece.parse(body);
  const choice = choices?.[0];

  // OpenRouter answers 200 before it knows the outcome, and puts the real status in the body.
  const failure = error ?? choice?.error ?? (choice?.finish_reason === "error" ? {} : undefined);
  if (failure)
    throw new APIError(typeof failure.code === "number" ? failure.code : 502, failure, undefined, undefined);

  const words = choice?.message ?? choice?.delta;
  return {
    text: words?.content ?? "",
    finish: words?.refusal
      ? "content_filter"
      : (choice?.finish_reason ?? (choice?.message ? "stop" : undefined)),
    usage: usage?.prompt_tokens
      ? {
          inputTokens: usage.prompt_tokens,
          // Gemini charges for thinking, but counts it only in the total.
          outputTokens: Math.max(usage.completion_tokens, (usage.total_tokens ?? 0) - usage.prompt_tokens),
          cacheReadTokens: usage.prompt_tokens_details?.cached_tokens ?? 0,
          cacheWriteTokens: usage.prompt_tokens_details?.cache_write_tokens ?? 0,
        }
      : undefined,
  };
}

/** Compatible servers pass on their vendors' own words. */
function stopOf(finish: string | undefined): Completion["stop"] {
  if (finish === undefined) throw new Error("The answer has no end");
  if (/^(?:stop|stop_sequence|end|end_turn|eos|eos_token|completed?|)$/i.test(finish)) return "complete";
  if (/^(?:length|model_length|max_tokens)$/i.test(finish)) return "truncated";
  return /content|safety|recitation|refusal|sensitive/i.test(finish) ? "refused" : "interrupted";
}

export function readCompletion(body: unknown): Completion {
  const { text, finish, usage } = readPiece(body);
  return { text, stop: stopOf(finish), usage };
}

export async function readStream(
  chunks: AsyncIterable<unknown>,
  onText: (text: string) => void,
): Promise<Completion> {
  let text = "";
  let finish: string | undefined;
  let usage: Completion["usage"];
  for await (const chunk of chunks) {
    const next = readPiece(chunk);
    if (next.text) onText(next.text);
    text += next.text;
    // Some servers send an empty reason with every piece.
    if (!finish) finish = next.finish ?? finish;
    usage = next.usage ?? usage;
  }
  return { text, stop: stopOf(finish), usage };
}
