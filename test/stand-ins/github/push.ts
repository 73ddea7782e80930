import { createHmac, randomUUID } from "node:crypto";
import { describeRepository } from "./endpoints.ts";
import type { Repository } from "./repository.ts";

const NO_COMMIT = "0".repeat(40);

export interface Hook {
  url: string;
  /** Without one, the delivery is unsigned. */
  secret?: string;
  /** The content type that GitHub's own form for a new webhook suggests. */
  form?: boolean;
}

export function sendEvent(event: string, payload: object, { url, secret, form }: Hook): Promise<Response> {
  const text = JSON.stringify(payload);
  const body = form ? new URLSearchParams({ payload: text }).toString() : text;
  const headers = new Headers({
    "content-type": form ? "application/x-www-form-urlencoded" : "application/json",
    "x-github-event": event,
    "x-github-delivery": randomUUID(),
  });
  if (secret)
    headers.set("x-hub-signature-256", `sha256=${createHmac("sha256", secret).update(body).digest("hex")}`);
  return fetch(url, { method: "POST", headers, body, signal: AbortSignal.timeout(10_000) });
}

/** Delivers the push that brought a branch to where it is now, or that deleted it. */
export function sendPush(repository: Repository, hook: Hook & { branch?: string }): Promise<Response> {
  const ref = `refs/heads/${hook.branch ?? repository.defaultBranch}`;
  const commit = repository.resolve(ref);
  const headCommit = commit ? { id: commit.sha, message: commit.message } : null;
  const payload = {
    ref,
    before: commit?.parent ?? NO_COMMIT,
    after: commit?.sha ?? NO_COMMIT,
    deleted: !commit,
    commits: headCommit ? [headCommit] : [],
    head_commit: headCommit,
    repository: describeRepository(repository),
  };
  return sendEvent("push", payload, hook);
}
