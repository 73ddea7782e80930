import { RESTJSONErrorCodes as Code } from "discord-api-types/v10";

/** An error response, thrown by a route. */
export class Refusal extends Error {
  readonly status: number;
  readonly code: number;
  readonly retryAfterMs: number | undefined;
  readonly isGlobal: boolean;

  constructor(status: number, code: number, message: string, limit?: { ms: number; global: boolean }) {
    super(message);
    this.status = status;
    this.code = code;
    this.retryAfterMs = limit?.ms;
    this.isGlobal = limit?.global ?? false;
  }
}

export const missingAccess = () => new Refusal(403, Code.MissingAccess, "Missing Access");
export const missingPermissions = () => new Refusal(403, Code.MissingPermissions, "Missing Permissions");
export const rateLimited = (ms: number, global: boolean) =>
  new Refusal(429, 0, "You are being rate limited.", { ms, global });

export function found<Value>(
  value: Value | undefined,
  kind: "Channel" | "Guild" | "Member" | "Message" | "User" | "Webhook" | "Interaction",
): Value {
  if (value === undefined) throw new Refusal(404, Code[`Unknown${kind}`], `Unknown ${kind}`);
  return value;
}

export function requireForm(holds: unknown, rule: string): asserts holds {
  if (!holds) throw new Refusal(400, Code.InvalidFormBodyOrContentType, `Invalid Form Body: ${rule}`);
}

export function requireAtMost(value: { length: number } | null | undefined, limit: number, name: string) {
  requireForm((value?.length ?? 0) <= limit, `${name} must be ${limit} or fewer in length`);
}
