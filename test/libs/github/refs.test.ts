import { expect, test, vi } from "vitest";
import { ANONYMOUS, branchRevision, parseAddress } from "../../../libs/github/index.ts";
import { setUp } from "./set-up.ts";

const main = branchRevision("main");

test("an unchanged branch is one 304, whichever credential saw the commit", async () => {
  const { hub, github, repo, client } = await setUp();
  const { commit } = await github.client(ANONYMOUS).head(repo, main);

  expect(await client.head(repo, main, commit)).toEqual({ commit, changed: false, moved: false });
  const next = repo.commit({ PATH: "" });
  expect(await client.head(repo, main, commit)).toEqual({ commit: next, changed: true, moved: false });
  expect(hub.requests.map(({ status }) => status)).toEqual([200, 304, 200]);
});

test("finds the branch and folder that an address means", async () => {
  const { repo, client } = await setUp();
  const first = repo.head();
  repo.tag("v1.0");
  const feature = repo.commit({ PATH: "a" }, { branch: "feature/new#1" });
  const trunk = repo.commit({ PATH: "b" }, { branch: "trunk" });
  repo.tag("trunk", first);
  repo.defaultBranch = "trunk";
  const found = await client.repository(parseAddress("ACME/Prompts"));
  const locate = (path: string, branch?: string) =>
    client.locate(found, parseAddress(repo.url + path, branch));

  expect(found).toEqual({
    id: repo.id,
    owner: "acme",
    name: "prompts",
    isPrivate: false,
    defaultBranch: "trunk",
  });
  expect(await locate("")).toEqual({ revision: "heads/trunk", branch: "trunk", folder: "", commit: trunk });
  expect(await locate("", "feature/new#1")).toMatchObject({ folder: "", commit: feature });
  expect(await locate("/tree/trunk/a/b")).toMatchObject({ branch: "trunk", folder: "a/b" });
  expect(await locate("/tree/feature/new%231/system")).toMatchObject({ folder: "system", commit: feature });
  expect(await locate("/tree/feature/new%231/system", "main")).toMatchObject({
    folder: "system",
    commit: first,
  });
  expect(await locate("/tree/v1.0/system")).toEqual({ revision: "v1.0", folder: "system", commit: first });
  expect(await locate(`/tree/${feature}`)).toEqual({ revision: feature, folder: "", commit: feature });
  await expect(locate("/tree/nope/system")).rejects.toThrow('has no branch, tag or commit "nope"');
  await expect(locate("", "nope")).rejects.toThrow('has no branch "nope"');
});

test("reports a rename even when nothing else changed, and counts the extra hop", async () => {
  const { hub, github, repo, credential } = await setUp();
  repo.private = true;
  hub.rename(repo, "umbrella/styles");
  const beforeRequest = vi.fn();
  const client = github.client(credential, { beforeRequest });
  const oldName = parseAddress("acme/prompts");

  expect(await client.head(oldName, main, repo.head())).toMatchObject({ changed: false, moved: true });
  expect(beforeRequest).toHaveBeenCalledTimes(2);
  expect(await client.repository(oldName)).toMatchObject({
    owner: "umbrella",
    name: "styles",
    isPrivate: true,
  });
});

test("reads one file from the default branch, and a file's history", async () => {
  const { repo, client } = await setUp();
  const first = repo.head();
  repo.commit({ "allowed-guilds": "123\n" });
  const edit = repo.commit({ "system/brief.md": "Shorter." }, { message: "Shorten\n\nIt rambled." });

  expect(String(await client.file(repo, "allowed-guilds"))).toBe("123\n");
  expect(await client.file(repo, "missing")).toBeUndefined();
  expect(await client.history(repo, edit, "system/brief.md", 10)).toMatchObject([
    { commit: edit, subject: "Shorten", date: expect.any(Date) },
    { commit: first },
  ]);

  repo.commit({ "allowed-guilds": "1\n".repeat(600_000) });
  await expect(client.file(repo, "allowed-guilds")).rejects.toMatchObject({ reason: "too-large" });
});
