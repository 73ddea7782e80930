import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import * as library from "../../../apps/library/index.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { tempFolder } from "../../support/binary.ts";

const { Failure, loadPrompts } = library;

const FILES = {
  "schema-version": "v1",
  "system/default.md": "Sum up.",
  "channels/help/system.md": "---\nmax_tokens: 500\n---\nList the open questions in {channel}.",
};

async function setUp() {
  const hub = await startGitHub();
  onTestFinished(() => hub.close());
  const repo = hub.createRepository("acme/prompts", { files: FILES });
  const warnings: string[] = [];
  const load = async (options?: library.LoadOptions) => {
    const prompts = await loadPrompts(repo.url, {
      apiUrl: hub.url,
      token: hub.addToken(),
      onWarning: (message) => warnings.push(message),
      ...options,
    });
    onTestFinished(() => prompts.close());
    return prompts;
  };
  return { hub, repo, warnings, load };
}

test("exports what is documented, and nothing more", () => {
  expect(Object.keys(library).sort()).toEqual(["Failure", "loadPrompts"]);
});

test("resolves a context to rendered prompts", async () => {
  const { repo, load } = await setUp();
  const prompts = await load();

  expect(prompts.commit).toBe(repo.head());
  expect(prompts.problems).toEqual([]);
  expect(prompts.resolve({ channel: "Help" }, { messages: "a: {channel}?" })).toEqual({
    system: {
      source: "repository",
      path: "channels/help/system.md",
      text: "List the open questions in Help.",
    },
    user: { source: "built-in", path: null, text: expect.stringContaining("a: {channel}?") },
    settings: { maxTokens: 500 },
  });
});

test("takes null as nothing, and refuses what TypeScript would have", async () => {
  const folder = tempFolder({ "system/default.md": "<{channel_topic}{guild_name}> {category}" });
  const prompts = await loadPrompts(folder, { refreshEveryMs: 0 });
  const { system, user } = prompts.resolve(
    { guild: null, category: null },
    { channelTopic: null, messages: null },
  );
  expect([system.text, user.text]).toEqual(["<> discussion", prompts.resolve().user.text]);

  const invalid = expect.objectContaining({ code: "INVALID_ARGUMENTS" });
  for (const context of [{ type: "short" }, { conversation: "chat" }, { channelId: 42 }, { channel: {} }])
    expect(() => prompts.resolve(context as never)).toThrow(invalid);
  expect(() => prompts.resolve({}, { messages: ["a"] as never })).toThrow("values.messages");
  expect(() => prompts.resolve("help" as never)).toThrow("context is not an object");
  expect(() => prompts.resolve({}, "otter: Hello" as never)).toThrow("values is not an object");
  expect(prompts.resolve(null as never, null as never)).toEqual(prompts.resolve());
  for (const location of ["", undefined])
    await expect(loadPrompts(location as never)).rejects.toEqual(invalid);
  await expect(loadPrompts(folder, { refreshEveryMs: Infinity })).rejects.toEqual(invalid);
});

test("picks up a push by itself", async () => {
  const { repo, load } = await setUp();
  const prompts = await load({ refreshEveryMs: 20 });
  const commit = repo.commit({ "system/default.md": "Sum up, briefly." });

  await expect.poll(() => prompts.commit).toBe(commit);
  expect(prompts.resolve().system.text).toBe("Sum up, briefly.");
});

test("keeps the last good prompts through a bad push and an outage", async () => {
  const { hub, repo, warnings, load } = await setUp();
  const prompts = await load({ refreshEveryMs: 0 });
  const good = repo.head();
  hub.fail({ status: 503 }, { times: 1 });
  expect(await prompts.refresh()).toBe(false);
  expect(warnings).toEqual([expect.stringContaining("GitHub is unavailable")]);

  repo.commit({ "schema-version": "v9", "system/default.md": "New." });
  await expect(prompts.refresh()).rejects.toThrow("schema-version:1");
  await expect(prompts.refresh()).rejects.toMatchObject({ code: "INVALID_PROMPT_REPOSITORY" });
  expect([prompts.commit, prompts.resolve().system.text]).toEqual([good, "Sum up."]);

  repo.commit({ "schema-version": "v2" });
  expect(await prompts.refresh()).toBe(true);
  expect(prompts.resolve().system.text).toBe("New.");
});

test("a failure in the background is a warning, and at first a rejection", async () => {
  const { hub, repo, warnings, load } = await setUp();
  const prompts = await load({ refreshEveryMs: 20 });
  hub.delete(repo);

  await expect.poll(() => warnings[0]).toContain("acme/prompts doesn't exist");
  expect(prompts.resolve().system.text).toBe("Sum up.");
  await expect(load()).rejects.toBeInstanceOf(Failure);
});

test("reads a folder, and sees an edit", async () => {
  const folder = tempFolder(FILES);
  const prompts = await loadPrompts(folder, { refreshEveryMs: 0 });
  writeFileSync(join(folder, "system/default.md"), "Edited.");

  expect(await prompts.refresh()).toBe(true);
  expect([prompts.commit, prompts.resolve().system.text]).toEqual([undefined, "Edited."]);
});
