import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../../libs/base/installation.ts";
import { parseYaml } from "../../../libs/base/text/index.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { guildbrief, tempFolder } from "../../support/binary.ts";

const FLAWED = {
  "schema-version": "v1",
  PATH: "channels/{channel}.md\nroles/{rol}.md\n",
  "channels/help.md":
    "---\nmax_tokens: 300\n---\nHelp in #{channel}, {message_count} messages. Say who still waits.\u001b[2J",
  "50%, unused.md": "Nobody reads this.",
};

describe("init", () => {
  test("starts a repository that validates, with a README and a workflow", async () => {
    const cwd = tempFolder();
    const started = await guildbrief(["init", "new/prompts", "--template", "gaming"], { cwd });
    expect(started.code).toBe(0);
    const validated = await guildbrief(["validate", "new/prompts", "--api"], { cwd });
    expect(validated.json()).toMatchObject({ valid: true, kind: "repository", problems: [] });

    const read = (path: string) => readFileSync(join(cwd, "new/prompts", path), "utf8");
    expect(read("README.md")).toContain("gaming");
    expect(parseYaml(read(".github/workflows/validate.yml"))).toMatchObject({
      value: { on: ["push", "pull_request"] },
    });
  });

  test("writes nothing when a file is in the way", async () => {
    const cwd = tempFolder({ PATH: "Mine" });
    const { code, stderr } = await guildbrief(["init", "."], { cwd });
    expect([code, stderr]).toEqual([5, expect.stringContaining("already holds PATH")]);
    expect(readdirSync(cwd)).toEqual(["PATH"]);
    expect(readFileSync(join(cwd, "PATH"), "utf8")).toBe("Mine");
  });

  test("fills a new clone, and keeps its README", async () => {
    const cwd = tempFolder({ "README.md": "Mine" });
    expect(await guildbrief(["init", "."], { cwd })).toMatchObject({ code: 0 });
    expect(readdirSync(cwd)).toContain("PATH");
    expect(readFileSync(join(cwd, "README.md"), "utf8")).toBe("Mine");
  });
});

describe("validate", () => {
  test("gives each problem a file, a line and a suggestion, and exits with 1 on an error", async () => {
    const { code, stdout } = await guildbrief(["validate", tempFolder(FLAWED)]);
    expect(stdout.split("\n")).toEqual([
      'PATH:2: error: "roles/{rol}.md" uses the unknown variable "rol".',
      "  Did you mean {role}?",
      "50%, unused.md:1: warning: No route reaches this file.",
      "  Add a route for it to PATH, or remove it.",
      "Invalid prompt repository: 2 usable prompts, 1 error, 1 warning.",
      "",
    ]);
    expect(code).toBe(1);
  });

  test("annotates files from the root of the checkout in GitHub Actions, and passes with only warnings", async () => {
    const cwd = tempFolder({
      "bot/system/default.md": "Hi",
      "bot/schema-version": "v1",
      "bot/50%, unused.md": "Ho",
    });
    const env = { GITHUB_ACTIONS: "true", GITHUB_WORKSPACE: cwd };
    const { code, stdout } = await guildbrief(["validate"], { cwd: join(cwd, "bot"), env });
    expect(stdout).toMatch(/^::warning file=bot\/50%25%2C unused.md,line=1::50%25, unused.md:1: No route/);
    expect(code).toBe(0);
  });

  test("reads a GitHub address, and refuses one over the limits without downloading it", async () => {
    const github = await startGitHub();
    onTestFinished(() => github.close());
    const repository = github.createRepository("acme/docs.github.io", { files: FLAWED });
    const run = async () =>
      (await guildbrief(["validate", repository.url, "--api"], { env: github.env })).json();
    expect(await run()).toMatchObject({
      valid: false,
      refused: false,
      problems: [{ file: "PATH", line: 2 }, {}],
    });

    repository.commit({ PATH: "#".repeat(513 * 1024) });
    github.clearRequests();
    expect(await run()).toMatchObject({ valid: false, refused: true });
    expect(github.requests.filter(({ endpoint }) => ["blob", "tarball"].includes(endpoint))).toEqual([]);
  });

  test("tells a catalog from a repository, unless told which it is", async () => {
    const cwd = tempFolder({
      "greet.md": "---\nrequired_variables: [name]\n---\nHello {{ name }}, eval(this).",
    });
    const guessed = await guildbrief(["validate", "--api"], { cwd });
    expect(guessed.json()).toMatchObject({ kind: "catalog", valid: true, prompt_count: 1 });
    const forced = await guildbrief(["validate", "--kind", "repository", "--api"], { cwd });
    expect(forced.json()).toMatchObject({ kind: "repository", valid: false });
  });
});

describe("resolve", () => {
  test("refuses a --ref with no repository", async () => {
    const { code, stderr } = await guildbrief(["resolve", "--ref", "main"]);
    expect([code, stderr]).toEqual([5, expect.stringContaining("Add --prompts")]);
  });

  test("gives the prompts, the routes tried, and the variables for an editor", async () => {
    const { code, json } = await guildbrief([
      "resolve",
      "--prompts",
      tempFolder(FLAWED),
      "--channel",
      "#Help",
      "--perspective",
      "finanse",
      "--api",
    ]);
    expect(json()).toMatchObject({
      system: {
        source: "repository",
        path: "channels/help.md",
        text: expect.stringMatching(/^Help in #Help, \[message count\] messages/),
      },
      user: { source: "built-in", path: null, text: expect.stringContaining("[transcript]") },
      settings: { model: null, max_tokens: 300 },
      tried: expect.arrayContaining([
        expect.objectContaining({ slot: "system", line: 1, outcome: "chosen" }),
      ]),
      warnings: [expect.stringMatching(/^PATH:2: /), expect.stringContaining("Did you mean finance?")],
      variables: { path: expect.arrayContaining([{ name: "role", description: expect.any(String) }]) },
    });
    expect(code).toBe(0);

    const documented = readFileSync(packagePath("docs/prompt-format.md"), "utf8");
    const names: string[] = [...json().variables.path, ...json().variables.text].map(({ name }) => name);
    expect(names.filter((name) => !documented.includes(`\`{${name}}\``))).toEqual([]);
  });

  test("shows people why a route lost, and lets no prompt drive their terminal", async () => {
    const cwd = tempFolder({ ...FLAWED, PATH: "channels/news.md\nchannels/{channel}.md" });
    const { stdout } = await guildbrief(["resolve", "--prompts", ".", "--channel", "help"], { cwd });
    expect(stdout).toContain("✗ PATH:1    channels/news.md  It needs channel news, but this has help.");
    expect(stdout).toContain("still waits.[2J");
  });

  test("marks the place of the channel's name when none is given", async () => {
    expect((await guildbrief(["resolve"])).stdout).toContain("Channel: [channel name]");
  });

  test("says why a repository is refused", async () => {
    const { code, json } = await guildbrief([
      "resolve",
      "--prompts",
      tempFolder({ "schema-version": "v9" }),
      "--api",
    ]);
    expect(json()).toMatchObject({
      error: expect.stringContaining('"v9"'),
      diagnostics: { error_code: "INVALID_PROMPT_REPOSITORY" },
    });
    expect(code).toBe(1);
  });
});
