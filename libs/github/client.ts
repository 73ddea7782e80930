import { Breaker, type BreakerState } from "../base/breaker.ts";
import type { Address, RepositoryName } from "./address.ts";
import { createApi } from "./api.ts";
import { getHead, getHistory, locate } from "./commits.ts";
import type { Credential } from "./credential.ts";
import { download, type HeldBlobs } from "./download.ts";
import { failedWith } from "./failures.ts";
import { type AppKey, openApp } from "./installations.ts";
import { getQuota } from "./quota.ts";
import { getFile, getRepository, type Repository } from "./repository.ts";
import type { ClientOptions, ResponseEvent } from "./transport.ts";
import { getTree, type Tree } from "./tree.ts";

export interface GitHubOptions {
  apiUrl?: string;
  /** How long to wait for an answer to begin, and then for each part of it. */
  timeoutMs?: number;
  breaker?: { resetMs?: number; minimumRequests?: number };
  onResponse?: (event: ResponseEvent) => void;
  onBreaker?: (state: BreakerState) => void;
}

export type GitHub = ReturnType<typeof openGitHub>;
export type GitHubClient = ReturnType<GitHub["client"]>;

const API_VERSION = "2022-11-28";

/** One for each process: all of its clients share a circuit breaker. */
export function openGitHub(options: GitHubOptions) {
  const { apiUrl = "https://api.github.com", timeoutMs = 10_000, onResponse } = options;
  const { resetMs = 30_000, minimumRequests = 5 } = options.breaker ?? {};
  const breaker = new Breaker({
    windowMs: 60_000,
    minimumCalls: minimumRequests,
    resetMs,
    // A 4xx is no outage, so one guild's missing repository or bad token can't pause GitHub for all.
    isOutage: (error) => failedWith(error, "outage"),
    onChange: options.onBreaker,
  });
  const octokit = loadOctokit(apiUrl);

  const shared = { apiOrigin: new URL(apiUrl).origin, timeoutMs, breaker, onResponse };
  const connect = (credential: Credential, clientOptions?: ClientOptions) =>
    createApi(octokit, { ...shared, ...clientOptions, credential });

  return {
    /** Cheap enough to make for each job. Its methods throw a `GitHubFailure`. */
    client(credential: Credential, clientOptions?: ClientOptions) {
      const api = connect(credential, clientOptions);
      return {
        repository: (repo: RepositoryName) => getRepository(api, repo),
        locate: (repo: Repository, address: Address) => locate(api, repo, address),
        head: (repo: RepositoryName, revision: string, known?: string) => getHead(api, repo, revision, known),
        tree: (repo: RepositoryName, commit: string, folder: string, maxRequests?: number) =>
          getTree(api, repo, commit, folder, maxRequests),
        download: (repo: RepositoryName, tree: Tree, paths: readonly string[], held?: HeldBlobs) =>
          download(api, repo, tree, paths, held),
        file: (repo: RepositoryName, path: string) => getFile(api, repo, path),
        history: (repo: RepositoryName, revision: string, path: string, limit: number) =>
          getHistory(api, repo, revision, path, limit),
        quota: () => getQuota(api),
      };
    },
    app: (key: AppKey) => openApp(key, connect),
    get breakerState() {
      return breaker.state;
    },
    close: () => breaker.shutDown(),
  };
}

/** Loaded here, since the roles that never call GitHub still read its addresses. */
async function loadOctokit(apiUrl: string) {
  const { Octokit } = await import("@octokit/rest");
  const ignore = () => {};
  const octokit = new Octokit({
    baseUrl: apiUrl.replace(/\/+$/, ""),
    userAgent: "guildbrief",
    // Octokit would write each 304 and 404 to the console.
    log: { debug: ignore, info: ignore, warn: ignore, error: ignore },
  });
  octokit.hook.before("request", ({ headers }) => {
    headers["x-github-api-version"] = API_VERSION;
  });
  return octokit;
}
