import { createHash } from "node:crypto";

export interface Credential {
  /** `operator` (a token) and `app` belong to the operator. A `guild` token is used for that guild alone. */
  readonly kind: "anonymous" | "operator" | "app" | "guild";
  /** Names the quota it draws on. It holds no secret, so it may be logged and used as a key. */
  readonly id: string;
  readonly token?: string;
}

export const ANONYMOUS: Credential = { kind: "anonymous", id: "anonymous" };

export function tokenCredential(kind: "operator" | "guild", token: string): Credential {
  const fingerprint = createHash("sha256").update(token).digest("hex").slice(0, 16);
  return credential(kind, `${kind}-${fingerprint}`, token);
}

export function credential(kind: Credential["kind"], id: string, token: string): Credential {
  // Not enumerable, so that logging or serializing a credential leaves the token out.
  return Object.defineProperty({ kind, id }, "token", { value: token });
}
