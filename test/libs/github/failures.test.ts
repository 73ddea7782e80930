import { inspect } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { ANONYMOUS, tokenCredential } from "../../../libs/github/index.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { setUp } from "./set-up.ts";

type World = Awaited<ReturnType<typeof setUp>>;
const failureOf = (promise: Promise<unknown>) => promise.catch((error) => error);

test.each<[string, (world: World) => unknown, object]>([
  ["a deleted repository", ({ hub, repo }) => hub.delete(repo), { reason: "not-found" }],
  ["an empty repository", ({ repo }) => repo.deleteBranch("main"), { reason: "empty" }],
  ["a takedown", ({ repo }) => (repo.blocked = true), { reason: "blocked" }],
  [
    "a terms block",
    ({ hub }) => hub.fail({ status: 403, message: "Repository access blocked" }),
    { reason: "blocked" },
  ],
  ["a revoked token", ({ hub, token }) => hub.revokeToken(token), { reason: "bad-credentials" }],
  [
    "single sign-on",
    ({ hub }) => hub.fail({ status: 403, message: "Protected by SAML" }),
    { reason: "forbidden" },
  ],
  [
    "a secondary limit",
    ({ hub }) => hub.fail({ secondaryLimit: 90 }),
    { reason: "rate-limited", retryAfterMs: 90_000 },
  ],
  ["a bare 429", ({ hub }) => hub.fail({ status: 429 }), { reason: "rate-limited", retryAfterMs: 60_000 }],
  ["a 502", ({ hub }) => hub.fail({ status: 502 }), { reason: "outage" }],
  ["a dropped connection", ({ hub }) => hub.fail("drop"), { reason: "outage" }],
  ["half an answer", ({ hub }) => hub.fail("cut"), { reason: "outage" }],
  ["a proxy's own page", ({ hub }) => hub.fail({ status: 200, message: "Sign in" }), { reason: "outage" }],
])("tells %s for what it is, without the token", async (_, cause, expected) => {
  const world = await setUp();
  cause(world);

  const failure = await failureOf(world.client.head(world.repo, "heads/main"));
  expect(failure).toMatchObject(expected);
  expect(inspect([failure, world.credential], { depth: 10 })).not.toContain(world.token);
});

test("a hang ends at the timeout", async () => {
  const { hub, repo, client } = await setUp({ timeoutMs: 50 });
  hub.fail("hang");
  await expect(client.repository(repo)).rejects.toThrow("GitHub is unavailable (no answer in 0.05 s).");
});

test("a caller's abort is its own, and no outage", async () => {
  const { hub, github, repo, credential } = await setUp({ breaker: { minimumRequests: 1 } });
  hub.fail("hang");
  const lost = new AbortController();
  const failure = failureOf(github.client(credential, { signal: lost.signal }).repository(repo));
  await expect.poll(() => hub.requests).toHaveLength(1);
  lost.abort(new Error("Lock lost"));

  expect(await failure).toBe(lost.signal.reason);
  expect(github.breakerState).toBe("closed");
});

test("a spent quota is waited out by GitHub's clock, and anonymous 304s spend it", async () => {
  const remaining: unknown[] = [];
  const { hub, github, repo } = await setUp({ onResponse: ({ quota }) => remaining.push(quota?.remaining) });
  const check = () => github.client(ANONYMOUS).head(repo, "heads/main", repo.head());
  hub.limits.anonymous = 2;
  await check();
  await check();
  hub.advanceClock(40 * 60_000);

  const failure = await failureOf(check());
  expect(failure.retryAfterMs / 60_000).toBeCloseTo(20, 0);
  expect(failure.suggestion).toContain("GITHUB_TOKEN");
  expect(remaining).toEqual([1, 0, 0]);
});

test("going over a secondary limit is told with its wait, and passes", async () => {
  const { hub, repo, client } = await setUp();
  hub.limits.perEndpointMinute = 1;
  await client.repository(repo);

  const failure = await failureOf(client.repository(repo));
  expect(failure.reason).toBe("rate-limited");
  hub.advanceClock(failure.retryAfterMs);
  expect(await client.repository(repo)).toMatchObject({ id: repo.id });
});

test("a private repository is refused in the very words of a missing one", async () => {
  const { hub, github, repo } = await setUp();
  const stranger = github.client(tokenCredential("guild", hub.addToken()));
  repo.private = true;
  const hidden = await failureOf(stranger.repository(repo));
  hub.delete(repo);

  expect(hidden.reason).toBe("not-found");
  expect(hidden.explanation).toBe((await failureOf(stranger.repository(repo))).explanation);
});

test("an API answer that points at another host is not followed", async () => {
  const { hub, repo, client } = await setUp();
  const elsewhere = await startGitHub();
  onTestFinished(() => elsewhere.close());
  hub.fail({ status: 301, headers: { location: `${elsewhere.url}/repos/acme/prompts` } });

  await expect(client.repository(repo)).rejects.toThrow("an unexpected redirect");
  expect(elsewhere.requests).toEqual([]);
});

test("the breaker opens on an outage, spares GitHub, and closes when it is over", async () => {
  const states: string[] = [];
  const { hub, repo, client } = await setUp({
    breaker: { resetMs: 200 },
    onBreaker: (state) => states.push(state),
  });
  hub.fail({ status: 503 });
  for (let attempt = 0; attempt < 10; attempt++) await failureOf(client.repository(repo));

  expect(hub.requests).toHaveLength(5);
  await expect(client.repository(repo)).rejects.toMatchObject({ reason: "outage", retryAfterMs: 200 });
  hub.heal();
  await expect.poll(() => failureOf(client.repository(repo))).toMatchObject({ id: repo.id });
  expect(states).toEqual(["open", "half-open", "closed"]);
});

test("no run of 404s, bad tokens or rate limits opens the breaker", async () => {
  const { hub, github, repo, client } = await setUp({ breaker: { minimumRequests: 1 } });
  hub.exhaust();
  for (let round = 0; round < 5; round++) {
    await failureOf(client.repository({ owner: "acme", name: "missing" }));
    await failureOf(github.client(tokenCredential("guild", "revoked")).repository(repo));
    await failureOf(github.client(ANONYMOUS).repository(repo));
  }

  expect(new Set(hub.requests.map(({ status }) => status))).toEqual(new Set([404, 401, 403]));
  expect(github.breakerState).toBe("closed");
});
