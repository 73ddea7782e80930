import { createHash } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import type { Accounts, Caller } from "./accounts.ts";
import type { Directory } from "./directory.ts";
import { ENDPOINTS } from "./endpoints.ts";
import type { StoredCommit } from "./objects.ts";
import { json, notFound, refusal, type Reply, secondaryLimit } from "./reply.ts";
import type { Repository } from "./repository.ts";
import type { Route } from "./routes.ts";

export const DEFAULT_LIMITS = {
  anonymous: 60,
  concurrent: 100,
  perEndpointMinute: 900,
  treeEntries: 100_000,
};

export interface World {
  accounts: Accounts;
  directory: Directory;
  limits: typeof DEFAULT_LIMITS;
  now(): number;
  archiveLink(repository: Repository, commit: StoredCommit): string;
}

export interface ApiRequest extends Route {
  url: URL;
  headers: IncomingHttpHeaders;
  token?: string;
}

const API_VERSIONS = ["2022-11-28", "2026-03-10"];

/** The rules that hold for every endpoint: who is asking, whether they may yet, and whether they know already. */
export function answerApi(world: World, request: ApiRequest): Reply {
  const { accounts, limits } = world;
  const { headers, token, endpoint } = request;
  const now = world.now();
  if (!headers["user-agent"]) return refusal(403, "Please make sure your request has a User-Agent header");
  if (!API_VERSIONS.includes(String(headers["x-github-api-version"] ?? API_VERSIONS[0]))) {
    return refusal(400, "Unsupported X-GitHub-Api-Version");
  }
  const caller = accounts.identify(token, now);
  if (!caller) return refusal(401, "Bad credentials");

  const { account } = caller;
  const minute = account.minute(endpoint, now);
  if (account.inFlight > limits.concurrent) return secondaryLimit(60);
  if (++minute.used > limits.perEndpointMinute)
    return secondaryLimit(Math.ceil((minute.resetAt - now) / 1000));

  const hour = account.hour(now);
  const limit = account.hourlyLimit ?? limits.anonymous;
  const quota = () => ({
    limit,
    remaining: Math.max(limit - hour.used, 0),
    reset: Math.ceil(hour.resetAt / 1000),
  });
  let reply: Reply;
  if (endpoint === "rate-limit") reply = json({ resources: { core: quota() }, rate: quota() });
  else if (hour.used >= limit) reply = refusal(403, "API rate limit exceeded");
  else {
    reply = conditionally(dispatch(world, request, caller), request);
    if (reply.status !== 304 || token === undefined) hour.used++;
  }

  const stated = Object.entries(quota()).map(([name, value]) => [`x-ratelimit-${name}`, String(value)]);
  return {
    ...reply,
    headers: { ...reply.headers, ...Object.fromEntries(stated), date: new Date(now).toUTCString() },
  };
}

function dispatch(world: World, request: ApiRequest, { app, repositories, refusedBy }: Caller): Reply {
  const { endpoint, argument, url, repository: named = "" } = request;
  if (endpoint === "unknown" || endpoint === "codeload" || endpoint === "rate-limit") return notFound();
  // An App's JWT is good for the App's own endpoints, and nothing else is.
  if (Boolean(app) !== ["app", "installation", "access-token"].includes(endpoint)) {
    return refusal(401, "Bad credentials");
  }
  if (endpoint === "app")
    return json({ name: "Prompt Reader", installations_count: app?.installations.size });
  if (endpoint === "access-token") {
    if (!app?.installations.has(Number(argument))) return notFound();
    return json(world.accounts.addInstallationToken(app, Number(argument), world.now()), 201);
  }

  const repository = world.directory.find(named);
  if (!repository) return notFound();
  if (refusedBy?.includes(repository.owner))
    return refusal(403, `The '${repository.owner}' organization forbids access via a fine-grained token`);
  const [installation] =
    [...(app?.installations ?? [])].find(([, on]) => on.repositories.includes(repository)) ?? [];
  const isVisible = app ? installation : !repository.private || repositories.includes(repository);
  if (!isVisible) return notFound();
  if (repository.blocked) return refusal(451, "Repository access blocked");
  if (named.includes("/") && named.toLowerCase() !== repository.fullName.toLowerCase()) {
    const location = `${url.origin}/repositories/${repository.id}${request.rest}${url.search}`;
    return refusal(301, "Moved Permanently", { location });
  }

  if (endpoint === "installation") return json({ id: installation, suspended_at: null });
  return ENDPOINTS[endpoint]({
    repository,
    argument,
    query: url.searchParams,
    accept: request.headers.accept ?? "",
    maxTreeEntries: world.limits.treeEntries,
    archiveLink: (commit) => world.archiveLink(repository, commit),
  });
}

function conditionally(reply: Reply, { headers, token = "" }: ApiRequest): Reply {
  if (reply.status !== 200) return reply;
  // Only the head check's ETag is the same for every token.
  const etag =
    reply.headers?.etag ?? `W/"${createHash("md5").update(token).update(reply.body!).digest("hex")}"`;
  const strong = (tag?: string) => tag?.replace(/^W\//, "");
  if (strong(headers["if-none-match"]) === strong(etag))
    return { status: 304, headers: { etag: strong(etag)! } };
  return { ...reply, headers: { ...reply.headers, etag } };
}
