import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { openSource, type SourceOptions } from "../../../libs/sources/index.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { tempFolder } from "../../support/binary.ts";
import { markdown, textsOf } from "./support.ts";

const PROMPTS = { "a.md": "A", "docs/b.md": "B" };

async function setUp() {
  const hub = await startGitHub();
  onTestFinished(() => hub.close());
  const repo = hub.createRepository("acme/prompts", { files: { ...PROMPTS, "c.txt": "C" } });
  const cacheDir = tempFolder();
  /** Each is like a new run of the CLI: only the disk is shared. */
  const open = (options?: Partial<SourceOptions>, address = "github.com/acme/prompts") =>
    openSource(address, { select: markdown, github: { apiUrl: hub.url }, cacheDir, ...options });
  const takeRequests = () => hub.requests.splice(0).map(({ endpoint, status }) => `${endpoint} ${status}`);
  const cacheFile = () => join(cacheDir, "sources/v1", readdirSync(join(cacheDir, "sources/v1"))[0]!);
  return { hub, repo, open, takeRequests, cacheFile };
}

test("later runs cost one 304, or only what changed", async () => {
  const { repo, open, takeRequests, cacheFile } = await setUp();
  const first = await open().read();
  expect(textsOf(first)).toEqual(PROMPTS);
  expect(first.origin).toEqual({
    kind: "github",
    repository: "acme/prompts",
    folder: "",
    commit: repo.head(),
  });
  expect(takeRequests()).toHaveLength(4);
  expect(statSync(cacheFile()).mode & 0o777).toBe(0o600);

  expect(textsOf(await open().read())).toEqual(PROMPTS);
  expect(takeRequests()).toEqual(["head 304"]);

  repo.commit({ "a.md": "A2", "docs/b.md": null });
  expect(textsOf(await open().read())).toEqual({ "a.md": "A2" });
  expect(takeRequests()).toEqual(["head 200", "tree 200", "blob 200"]);

  expect(textsOf(await open({ select: () => ["c.txt"] }).read())).toEqual({ "c.txt": "C" });
  expect(takeRequests()).toEqual(["head 304", "blob 200"]);
});

test("serves the copy while GitHub is away or out of quota, but not once the repository is gone", async () => {
  const { hub, repo, open } = await setUp();
  await open().read();
  const stale = [expect.stringMatching(/Using the copy of acme\/prompts from \d{4}-.* UTC\.$/)];

  repo.commit({ "a.md": "A2" });
  hub.fail("cut", { endpoint: "blob", times: 1 });
  const offline = await open().read();
  expect(textsOf(offline)).toEqual(PROMPTS);
  expect(offline.warnings).toEqual(stale);

  hub.exhaust();
  expect((await open().read()).warnings).toEqual(stale);
  await expect(open({ cacheDir: undefined }).read()).rejects.toMatchObject({ code: "GITHUB_RATE_LIMITED" });

  hub.advanceClock(3_600_000);
  hub.delete(repo);
  await expect(open().read()).rejects.toMatchObject({ code: "REPOSITORY_NOT_FOUND" });
});

test("a copy that needed a token is served offline to that token alone", async () => {
  const { hub, repo, open } = await setUp();
  repo.private = true;
  const github = { apiUrl: hub.url, token: hub.addToken({ repositories: [repo] }) };
  await open({ github }).read();
  hub.fail("drop");

  expect(textsOf(await open({ github }).read())).toEqual(PROMPTS);
  await expect(open().read()).rejects.toMatchObject({ code: "GITHUB_UNAVAILABLE" });
});

test("follows a renamed repository and a renamed default branch", async () => {
  const { hub, repo, open, takeRequests } = await setUp();
  await open().read();
  hub.rename(repo, "acme/styles");
  expect((await open().read()).origin).toMatchObject({ repository: "acme/styles" });
  takeRequests();
  await open().read();
  expect(takeRequests()).toEqual(["head 304"]);

  repo.commit({ "a.md": "A2" }, { branch: "trunk" });
  repo.defaultBranch = "trunk";
  repo.deleteBranch("main");
  expect(textsOf(await open().read())).toMatchObject({ "a.md": "A2" });
});

test("a damaged or unwritable cache costs only a download", async () => {
  const { open, cacheFile } = await setUp();
  await open().read();
  const whole = readFileSync(cacheFile());

  for (const damaged of [whole.subarray(0, -1), whole.subarray(0, 40), Buffer.alloc(0)]) {
    writeFileSync(cacheFile(), damaged);
    expect(textsOf(await open().read())).toEqual(PROMPTS);
  }
  const reading = await open({ cacheDir: cacheFile() }).read();
  expect(textsOf(reading)).toEqual(PROMPTS);
  expect(reading.warnings).toEqual([expect.stringContaining("No copy was kept")]);
});

test("reads a folder at an earlier ref, and a file's history", async () => {
  const { repo, open } = await setUp();
  const first = repo.head();
  const second = repo.commit({ "docs/b.md": "B2" });
  const address = `${repo.url}/tree/main/docs`;

  expect(textsOf(await open({}, address).read())).toEqual({ "b.md": "B2" });
  expect(textsOf(await open({ ref: first.slice(0, 7) }, address).read())).toEqual({ "b.md": "B" });
  expect(await open({}, address).history("b.md")).toMatchObject([{ commit: second }, { commit: first }]);
  await expect(open({ ref: "v9" }).read()).rejects.toMatchObject({ code: "REF_NOT_FOUND" });
});

test("refuses a selection, or another host, before downloading anything", async () => {
  const { hub, open, takeRequests } = await setUp();
  const select = () => {
    throw new Error("Over the limits");
  };

  await expect(open({}, "https://example.invalid/a/b").read()).rejects.toMatchObject({
    code: "UNSUPPORTED_HOST",
  });
  expect(takeRequests()).toEqual([]);
  await expect(open({ select }).read()).rejects.toThrow("Over the limits");
  expect(hub.downloads).toEqual([]);
});

test("reads a public repository without the token that its organization refuses", async () => {
  const { hub, repo, open, takeRequests } = await setUp();
  const github = { apiUrl: hub.url, token: hub.addToken({ refusedBy: ["acme"] }) };
  expect(textsOf(await open({ github }).read())).toEqual(PROMPTS);
  expect(takeRequests().filter((request) => request.endsWith("403"))).toEqual(["repository 403"]);

  repo.private = true;
  await expect(open({ github }).read()).rejects.toMatchObject({ code: "GITHUB_FORBIDDEN" });
});
