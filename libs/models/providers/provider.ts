import type { BilledUsage, Model, ModelRequest } from "../types.ts";

export interface Connection {
  apiKey: string | undefined;
  baseUrl: string;
}

export interface Completion {
  text: string;
  /** An interrupted answer ended for a reason of the provider's own, such as a lack of capacity. */
  stop: "complete" | "truncated" | "refused" | "interrupted";
  /** Some compatible servers report none. */
  usage: BilledUsage | undefined;
}

export interface SendOptions {
  signal: AbortSignal;
  /** Makes the call a streaming one. */
  onText: ((text: string) => void) | undefined;
  /** Asks the provider to cache the system prompt. */
  cachesSystem?: boolean;
}

/** One vendor's API. It makes one try at a call, and throws its SDK's errors. */
export interface Provider {
  send: (request: ModelRequest, options: SendOptions) => Promise<Completion>;
  /** Whether the error means that no answer ever began. */
  neverAnswered(error: unknown): boolean;
  /** Whether the provider says that it serves the model. */
  offers(model: Model, signal: AbortSignal): Promise<boolean>;
}

/**
 * The caller's signal times a call, and the caller retries it: the SDKs' retries would slip past the rate limits,
 * and their log would print prompts.
 */
export const SDK_OPTIONS = { maxRetries: 0, timeout: 3_600_000, logLevel: "off" } as const;

/** For a schema that the provider can't enforce. */
export function withSchemaInPrompt({ schema, ...request }: ModelRequest): ModelRequest {
  const instruction = `Answer only with JSON that fits this schema:\n${JSON.stringify(schema)}`;
  return { ...request, system: `${request.system}\n\n${instruction}`.trimStart() };
}

/** Objects that take keys the schema doesn't name. Closing them, as strict modes do, would lose those keys. */
export function hasFreeKeys(schema: unknown): boolean {
  if (typeof schema !== "object" || schema === null) return false;
  const part: Record<string, unknown> = { ...schema };
  const isBareObject = [part.type].flat().includes("object") && !part.properties;
  return (
    Boolean(isBareObject || part.additionalProperties || part.patternProperties) ||
    Object.values(part).some(hasFreeKeys)
  );
}
