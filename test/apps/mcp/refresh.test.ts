import { expect, onTestFinished, test } from "vitest";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { mcpHome } from "../../support/mcp.ts";

/** A repository as the top layer, over a workspace. */
async function serve(args: string[]) {
  const github = await startGitHub();
  const repository = github.createRepository("acme/prompts", {
    files: { "a.md": "First.", "b.md": "Second." },
  });
  const home = mcpHome({
    ".guildbrief/config.jsonc": JSON.stringify({ prompt_catalog_dir: repository.url }),
  });
  onTestFinished(async () => {
    await home.close();
    await github.close();
  });
  const env = { ...github.env, GITHUB_TOKEN: github.addToken({}) };
  return { github, repository, home, ...(await home.overStdio(args, "2025-11-25", env)) };
}

test("follows a repository, and keeps the last prompts when it can't", async () => {
  const { github, repository, home, changes, read, stderr } = await serve(["--refresh-seconds", "1"]);
  repository.commit({ "a.md": "Edited.", "b.md": null });
  await expect.poll(() => changes).toEqual({ prompts: 1, resources: 1 });
  expect(await read("prompt://a")).toBe("Edited.");
  await expect(read("prompt://b")).rejects.toThrow("There is no prompt");

  github.fail({ status: 404 });
  await expect.poll(stderr).toContain("the last ones still serve");
  home.write(".guildbrief/prompts/local.md", "Mine.");
  await expect.poll(() => read("prompt://local")).toBe("Mine.");
  expect(await read("prompt://a")).toBe("Edited.");

  github.heal();
  repository.commit({ "a.md": "Back." });
  await expect.poll(() => read("prompt://a")).toBe("Back.");
});

test("sees a local edit without asking GitHub before the hour is up", async () => {
  const { github, repository, home, read } = await serve([]);
  repository.commit({ "a.md": "Edited." });
  github.clearRequests();
  home.write(".guildbrief/prompts/local.md", "Mine.");

  await expect.poll(() => read("prompt://local")).toBe("Mine.");
  expect(await read("prompt://a")).toBe("First.");
  expect(github.requests).toEqual([]);
});
