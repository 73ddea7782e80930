import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { blobSha } from "../../../libs/github/index.ts";
import { FILES, setUp } from "./set-up.ts";

const PROMPTS = { "system/brief.md": "Be brief.", "system/default.md": "Sum up." };
const numbered = (count: number, name: (index: number) => string) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [name(index), `Text ${index}`]));

test("a new repository costs four requests, and so does a one-file edit", async () => {
  const { hub, repo, load, endpoints } = await setUp();
  const held = new Map();

  expect(await load("acme/prompts", held)).toEqual(PROMPTS);
  expect(endpoints()).toEqual(["repository", "head", "tree", "tarball"]);

  hub.clearRequests();
  repo.commit({ "system/brief.md": "Be very brief." });
  expect(await load("acme/prompts", held)).toEqual({ ...PROMPTS, "system/brief.md": "Be very brief." });
  expect(endpoints()).toEqual(["repository", "head", "tree", "blob"]);
});

test.each([
  ["a small repository takes its archive", 0, ["tarball"]],
  ["a larger one takes their blobs", 2 * 2 ** 20, ["blob", "blob"]],
])("an edit of a few files in %s", async (_, otherBytes, expected) => {
  const { hub, repo, load, endpoints } = await setUp({
    files: { ...FILES, "kept.md": "Kept.", "logo.png": new Uint8Array(otherBytes) },
  });
  const held = new Map();
  await load("acme/prompts", held);
  hub.clearRequests();
  repo.commit({ "system/brief.md": "One.", "system/default.md": "Two." });
  await load("acme/prompts", held);
  expect(endpoints().slice(3)).toEqual(expected);
});

test.each([
  ["git archive", "git"],
  ["a machine without Git", "git-is-not-installed"],
])("takes long names, empty files, twins and links from one archive, made by %s", async (_, git) => {
  const long = `${"deep/".repeat(30)}${"日本語".repeat(20)}.md`;
  const prompts = { [long]: "Deep.", "empty.md": "", "a.md": "Twin.", "b.md": "Twin." };
  const files = {
    ...prompts,
    "link.md": { symlink: "../outside.txt" },
    vendor: { submodule: "a".repeat(40) },
  };
  const { repo, client, load, endpoints } = await setUp({ files, git });

  expect(await load()).toEqual({ ...prompts, "link.md": "../outside.txt" });
  expect(endpoints()).not.toContain("blob");
  const { entries } = await client.tree(repo, repo.head(), "");
  expect(entries.filter(({ symlink }) => symlink).map(({ path }) => path)).toEqual(["link.md"]);
});

test("fetches as blobs what the archive dropped or rewrote", async () => {
  const touched = {
    "ignored.md": "Kept.",
    "stamped.md": "At $Format:%H$",
    "same-size.md": "$Format:%h%h%n$",
  };
  const attributes = "ignored.md export-ignore\nstamped.md export-subst\nsame-size.md export-subst\n";
  const { load, endpoints } = await setUp({ files: { ...FILES, ...touched, ".gitattributes": attributes } });

  expect(await load()).toEqual({ ...PROMPTS, ...touched });
  expect(endpoints().slice(3)).toEqual(["tarball", "blob", "blob", "blob"]);
});

test("reads one folder, and says when it is missing", async () => {
  const { load } = await setUp({ files: { ...FILES, "system-old/a.md": "Old." } });

  expect(await load("acme/prompts/tree/main/system")).toEqual({
    "brief.md": "Be brief.",
    "default.md": "Sum up.",
  });
  await expect(load("acme/prompts/tree/main/sys")).rejects.toMatchObject({ reason: "folder-gone" });
});

test("never downloads a huge repository for its few prompts", async () => {
  const { hub, load } = await setUp({ files: { ...FILES, "video.bin": new Uint8Array(21 * 2 ** 20) } });

  expect(await load()).toEqual(PROMPTS);
  expect(hub.downloads).toEqual([]);
});

test("lists a truncated tree piece by piece, up to a limit", async () => {
  const files = {
    ...numbered(8, (n) => `a/${n}.js`),
    ...numbered(8, (n) => `b/${n}.js`),
    "z/y/x.md": "Found.",
  };
  const { hub, repo, load } = await setUp({ files });
  hub.limits.treeEntries = 10;

  expect(await load()).toEqual({ "z/y/x.md": "Found." });
  expect(await load("acme/prompts/tree/main/z/y")).toEqual({ "x.md": "Found." });
  await expect(load("acme/prompts/tree/main/z/q")).rejects.toMatchObject({ reason: "folder-gone" });

  repo.commit(numbered(80, (n) => `c/${n % 9}/${Math.floor(n / 9)}/file.js`));
  await expect(load()).rejects.toMatchObject({ reason: "too-large" });
});

test.each(["cut", "stall", "drop", { status: 404 }] as const)(
  "an archive that fails by %j is an outage, and never a shorter set of files",
  async (fault) => {
    const files = { "a.md": "First.", "noise.bin": randomBytes(200_000), "y.md": "Late.", "z.md": "Last." };
    const { hub, load } = await setUp({ files, timeoutMs: fault === "stall" ? 1500 : undefined });
    const held = new Map();
    hub.fail(fault, { endpoint: "codeload", times: 1 });

    await expect(load("acme/prompts", held)).rejects.toMatchObject({ reason: "outage" });
    expect(await load("acme/prompts", held)).toEqual({ "a.md": "First.", "y.md": "Late.", "z.md": "Last." });
  },
);

test("a download that is stopped by a limit resumes where it was", async () => {
  const { hub, github, repo, credential, client } = await setUp({ files: numbered(5, (n) => `${n}.md`) });
  const tree = { ...(await client.tree(repo, repo.head(), "")), repositoryBytes: Infinity };
  const paths = tree.entries.map(({ path }) => path);
  const limit = new Error("Over the limit");
  const held = new Map();
  const limited = github.client(credential, {
    beforeRequest: () => (held.size < 3 ? Promise.resolve() : Promise.reject(limit)),
  });

  await expect(limited.download(repo, tree, paths, held)).rejects.toBe(limit);
  hub.clearRequests();
  expect(await client.download(repo, tree, paths, held)).toHaveLength(5);
  expect(hub.requests).toHaveLength(2);
});

test("trusts no bytes that don't match their SHA, held or sent", async () => {
  const { repo, load } = await setUp({ files: { "a.md": "True." } });
  const sha = blobSha(Buffer.from("True."));

  expect(await load("acme/prompts", new Map([[sha, Buffer.from("Rotten.")]]))).toEqual({ "a.md": "True." });
  repo.objects.blobs.set(sha, Buffer.from("False"));
  await expect(load()).rejects.toThrow("a file arrived damaged");
});

test("reads a private archive without showing the token to the download host", async () => {
  const { hub, repo, load } = await setUp();
  repo.private = true;

  expect(await load()).toEqual(PROMPTS);
  expect(hub.downloads).toMatchObject([{ status: 200, token: undefined }]);
});
