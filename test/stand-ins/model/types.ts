import type { IncomingHttpHeaders } from "node:http";

export type Flavor = "openai" | "ollama" | "llama.cpp" | "openrouter" | "groq" | "gemini" | "mistral";

/** A call to either API, in common terms. */
export interface Call {
  api: "anthropic" | "openai";
  model: string;
  system: string;
  user: string;
  maxTokens: number | undefined;
  temperature: number | undefined;
  stream: boolean;
  schema: any;
  body: any;
  headers: IncomingHttpHeaders;
  /** Set once it has been answered. */
  status?: number;
}

export type ErrorFault = "overloaded" | "server-error" | "rate-limited" | "spent" | "too-long";

export type Reply =
  | string
  | {
      text: string;
      stop?: "truncated" | "refusal";
      cachedTokens?: number;
      /** Spent before the text, out of the same cap. */
      reasoningTokens?: number;
      /** In the provider's own word, such as DeepSeek's `insufficient_system_resource`. */
      finishReason?: string;
    }
  | { fault: ErrorFault | "hang" | "reset" | "cut-stream" | "error-in-200"; retryAfterSeconds?: number }
  | Rejection;

export type Script = Reply | ((call: Call) => Reply | Promise<Reply>);

export interface Rejection {
  status: number;
  body: unknown;
}

export interface Completion {
  text: string;
  stop: "complete" | "truncated" | "refusal";
  inputTokens: number;
  cachedTokens: number;
  /** With the reasoning. */
  outputTokens: number;
  reasoningTokens: number;
  finishReason: string | undefined;
}

/** One API's rules and wire format. */
export interface Dialect {
  read(body: any): Omit<Call, "body" | "headers">;
  authorize(headers: IncomingHttpHeaders): Rejection | undefined;
  /** What the real service would say to a call that it doesn't take. */
  validate(call: Call): Rejection | undefined;
  fault(fault: ErrorFault): Rejection;
  answer(call: Call, completion: Completion): unknown;
  /** Server-sent events, ready to write. */
  events(call: Call, completion: Completion): string[];
  errorEvent(): string;
  models(name: string | undefined): Rejection;
}
