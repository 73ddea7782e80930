const ROUTES = {
  repository: /^$/,
  history: /^\/commits$/,
  head: /^\/commits\/(.+)$/,
  tree: /^\/git\/trees\/(.+)$/,
  blob: /^\/git\/blobs\/(.+)$/,
  contents: /^\/contents\/(.+)$/,
  tarball: /^\/tarball\/(.+)$/,
  installation: /^\/installation$/,
};

export type RepositoryEndpoint = keyof typeof ROUTES;
export type Endpoint = RepositoryEndpoint | "app" | "access-token" | "rate-limit" | "codeload" | "unknown";

export interface Route {
  endpoint: Endpoint;
  /** The variable part of the path: a ref, a SHA, a file or an installation. */
  argument: string;
  /** As the request named it: `owner/name`, or an id. */
  repository?: string;
  /** What follows the repository in the path. */
  rest?: string;
}

export function route(method: string, path: string): Route {
  const installation = /^\/app\/installations\/(\d+)\/access_tokens$/.exec(path)?.[1];
  if (method === "POST" && installation) return { endpoint: "access-token", argument: installation };
  if (method === "GET" && path === "/app") return { endpoint: "app", argument: "" };
  if (method === "GET" && path === "/rate_limit") return { endpoint: "rate-limit", argument: "" };

  const [, name, id, rest] = /^\/(?:repos\/([^/]+\/[^/]+)|repositories\/(\d+))(.*)$/.exec(path) ?? [];
  for (const [endpoint, pattern] of Object.entries(ROUTES)) {
    const match = method === "GET" && rest !== undefined && pattern.exec(rest);
    if (!match) continue;
    const argument = decodeURIComponent(match[1] ?? "");
    return { endpoint: endpoint as Endpoint, argument, repository: name ?? id, rest };
  }
  return { endpoint: "unknown", argument: "" };
}
