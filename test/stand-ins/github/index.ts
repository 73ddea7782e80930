import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { Accounts } from "./accounts.ts";
import { answerApi, DEFAULT_LIMITS, type World } from "./api.ts";
import { Archives } from "./archives.ts";
import { Codeload } from "./codeload.ts";
import { Directory } from "./directory.ts";
import { route } from "./routes.ts";
import { type SeenRequest, Traffic } from "./traffic.ts";

export { sendEvent, sendPush } from "./push.ts";
export { type Files, readFolder, type Repository } from "./repository.ts";

export type GitHubStandIn = Awaited<ReturnType<typeof startGitHub>>;

/** GitHub's REST API and its download host, on loopback. `git` names the executable that makes archives. */
export async function startGitHub({ git }: { git?: string } = {}) {
  const accounts = new Accounts();
  const directory = new Directory();
  const archives = new Archives(git);
  const codeload = new Codeload(directory, archives);
  const traffic = new Traffic();
  const requests: SeenRequest[] = [];
  const downloads: SeenRequest[] = [];
  const concurrency = { now: 0, peak: 0 };
  let clockOffsetMs = 0;

  const world: World = {
    accounts,
    directory,
    limits: { ...DEFAULT_LIMITS },
    now: () => Date.now() + clockOffsetMs,
    archiveLink: (repository, commit) =>
      `http://localhost:${downloadHost.port}${codeload.pathTo(repository, commit, world.now())}`,
  };

  const apiHost = await listen(async (request, response) => {
    const url = new URL(`http://${request.headers.host}${request.url}`);
    const asked = {
      ...route(request.method!, url.pathname),
      url,
      headers: request.headers,
      token: tokenOf(request),
    };
    const repository = directory.find(asked.repository ?? "");
    const seen = { endpoint: asked.endpoint, path: request.url!, status: 0, token: asked.token, repository };
    requests.push(seen);

    const account = accounts.identify(asked.token, world.now())?.account ?? { inFlight: 0 };
    account.inFlight++;
    concurrency.peak = Math.max(concurrency.peak, ++concurrency.now);
    response.on("close", () => {
      account.inFlight--;
      concurrency.now--;
    });
    await traffic.serve(seen, response, () => answerApi(world, asked));
  });

  const downloadHost = await listen(async (request, response) => {
    const path = request.url!;
    const repository = codeload.repositoryAt(path);
    const seen: SeenRequest = { endpoint: "codeload", path, status: 0, token: tokenOf(request), repository };
    downloads.push(seen);
    await traffic.serve(seen, response, () => codeload.answer(path, world.now()));
  });

  const url = `http://127.0.0.1:${apiHost.port}`;
  return {
    url,
    env: { GITHUB_API_URL: url },
    limits: world.limits,
    requests,
    downloads,
    createRepository: directory.create.bind(directory),
    fork: directory.fork.bind(directory),
    rename: directory.rename.bind(directory),
    delete: directory.delete.bind(directory),
    addToken: accounts.addToken.bind(accounts),
    revokeToken: accounts.revokeToken.bind(accounts),
    createApp: accounts.createApp.bind(accounts),
    fail: traffic.fail.bind(traffic),
    heal: traffic.heal.bind(traffic),

    get latencyMs() {
      return traffic.latencyMs;
    },
    set latencyMs(ms: number) {
      traffic.latencyMs = ms;
    },
    get peakConcurrency() {
      return concurrency.peak;
    },
    clearRequests() {
      requests.length = downloads.length = concurrency.peak = 0;
    },
    /** Moves on the clock by which quotas reset and tokens expire. */
    advanceClock(ms: number) {
      clockOffsetMs += ms;
    },
    /** Uses up a token's hourly quota, or the anonymous one. */
    exhaust(token?: string, { resetInSeconds = 3600 } = {}) {
      const hour = accounts.identify(token, world.now())!.account.hour(world.now());
      Object.assign(hour, { used: Infinity, resetAt: world.now() + resetInSeconds * 1000 });
    },
    async close() {
      await Promise.all([apiHost.close(), downloadHost.close()]);
      traffic.heal();
      archives.close();
    },
  };
}

function tokenOf(request: IncomingMessage): string | undefined {
  return request.headers.authorization?.replace(/^(bearer|token) /i, "");
}

async function listen(handle: (request: IncomingMessage, response: ServerResponse) => Promise<void>) {
  // A long keep-alive, so that a busy machine never sees a socket close just as it is reused.
  const server = createServer({ keepAliveTimeout: 120_000 }, (request, response) => {
    handle(request, response).catch((error) => {
      console.error("The GitHub stand-in failed:", error);
      response.destroy();
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}
