import { ANONYMOUS } from "./credential.ts";
import { failedWith } from "./failures.ts";
import { type Connection, type Purpose, send } from "./transport.ts";

/** What GitHub tells a stranger about a private repository, or about any on a server that makes everyone sign in. */
const HIDDEN = ["not-found", "forbidden", "bad-credentials"] as const;

/**
 * An organization's policy on tokens can refuse one with a 403, even for a repository that anyone may read. Such a
 * request is sent again without the token, and so are the client's later ones for that repository.
 */
export function withAnonymousFallback(connection: Connection) {
  const anonymous = { ...connection, credential: ANONYMOUS };
  const isPersonalToken = ["operator", "guild"].includes(connection.credential.kind);
  const readWithoutToken = new Set<string>();

  return async (purpose: Purpose, url: string, init: RequestInit) => {
    const repository = purpose.repository.toLowerCase();
    if (readWithoutToken.has(repository)) return send(anonymous, purpose, url, init);
    try {
      return await send(connection, purpose, url, init);
    } catch (refusal) {
      if (!failedWith(refusal, "forbidden") || !isPersonalToken || purpose.operation === "quota")
        throw refusal;
      const answer = await send(anonymous, purpose, url, init).catch((error: unknown) => {
        throw HIDDEN.some((reason) => failedWith(error, reason)) ? refusal : error;
      });
      readWithoutToken.add(repository);
      return answer;
    }
  };
}
