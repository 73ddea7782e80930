import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { openClient } from "../../../apps/vscode/src/cli/client.ts";
import type { ConnectionOptions } from "../../../apps/vscode/src/cli/connection.ts";
import { findLauncher } from "../../../apps/vscode/src/cli/launcher.ts";
import { variablesToAsk } from "../../../apps/vscode/src/running/variables.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { startModel } from "../../stand-ins/model/index.ts";
import { tempFolder } from "../../support/binary.ts";
import { binaryPath, isolatedEnv } from "../../support/environment.ts";

const model = await startModel();
beforeEach(() => model.reset());
afterAll(() => model.close());

async function setUp(files: Record<string, string> = {}, options: Partial<ConnectionOptions> = {}) {
  const cwd = tempFolder(files);
  const env = { ...isolatedEnv(tempFolder()), ...model.env, GUILDBRIEF_MODEL_RETRIES: "0" };
  const log: string[] = [];
  const launcher = findLauncher({ cliPath: binaryPath, env });
  const client = await openClient({
    launcher,
    cwd,
    env,
    config: {},
    log: (line) => log.push(line),
    ...options,
  });
  return { client, cwd, log };
}

const request = (key: string, variables = {}) => ({
  key,
  variables,
  input: { path: "talk.md", text: "Hallo" },
});

test("creates, lists and runs a prompt, with the editor's settings and with text that a shell would mangle", async () => {
  const catalog = tempFolder();
  const config = { prompt_catalog_dir: catalog, default_model: "anthropic/claude-sonnet-4-5" };
  const { client, cwd, log } = await setUp({}, { config });
  const awkward = `--x "$(echo y)" & %PATH% 'é'`;

  const { path } = await client.create({ key: "team/tidy", description: awkward, isPersonal: false });
  expect(path).toBe(join(catalog, "team/tidy.md"));
  expect((await client.list()).prompts).toContainEqual(
    expect.objectContaining({
      key: "team/tidy",
      description: awkward,
      optional_variables: expect.arrayContaining(["audience"]),
    }),
  );

  model.next("Tidied");
  const progress: object[] = [];
  const input = { path: join(cwd, "-my talk.md"), text: "Unsaved words" };
  const outcome = await client.run(
    { key: "team/tidy", input, variables: { audience: `secret ${awkward}` } },
    { onProgress: (step) => progress.push(step) },
  );
  expect(model.requests).toMatchObject([
    { model: "claude-sonnet-4-5", system: expect.stringContaining(awkward), user: "Unsaved words" },
  ]);
  expect(outcome).toMatchObject({
    files: [{ name: "-my talk.team-tidy.md", content: expect.stringMatching(/processHistory[^]*Tidied/) }],
    report: { result: { model: config.default_model, cached: false } },
  });
  expect(progress.at(-1)).toMatchObject({ done: 1, total: 1 });
  expect(readdirSync(cwd)).toEqual([]);
  expect(log.join()).toContain("--prompt=team/tidy");
  expect(log.join()).not.toMatch(/secret|Unsaved words/);
});

test("the form doesn't ask for a required variable that the input fills", async () => {
  const catalog = tempFolder({
    "say.md": "---\nrequired_variables: [text, tone]\n---\nSay {{ text }}, {{ tone }}.",
  });
  const { client } = await setUp({}, { config: { prompt_catalog_dir: catalog } });
  expect(variablesToAsk((await client.list()).prompts.find(({ key }) => key === "say")!)).toEqual(["tone"]);
  await client.run(request("say", { tone: "softly" }), {});
  expect(model.requests).toMatchObject([{ user: "Say Hallo, softly." }]);
});

test("tells each exit code's failure apart, and keeps an answer that breaks its contract", async () => {
  const { client, cwd, log } = await setUp({ "talk.md": "Hallo" });
  await expect(client.run(request("translate"))).rejects.toMatchObject({
    kind: "input",
    message: expect.stringContaining("target_lang"),
    suggestion: expect.not.stringContaining("--var"),
  });
  expect(log.at(-1)).toMatch(/^Exit code 5[^]*correlation_id/);

  model.always({ fault: "reset" });
  await expect(client.run(request("punctuate"))).rejects.toMatchObject({ kind: "transport" });
  model.always({ fault: "overloaded" });
  await expect(client.run(request("punctuate"))).rejects.toMatchObject({ kind: "provider" });

  model.always("Not JSON");
  expect(await client.run({ ...request("section"), input: { path: join(cwd, "talk.md") } })).toMatchObject({
    failure: { kind: "format", message: expect.stringContaining("kept in talk.section.json.raw.txt") },
    files: [{ name: "talk.section.json.raw.txt", content: "Not JSON" }],
  });

  const thrifty = await setUp({}, { config: { max_dollars: 0.000001 } });
  await expect(thrifty.client.run(request("punctuate"))).rejects.toMatchObject({
    kind: "policy",
    suggestion: expect.stringContaining("guildbrief.maxCostUsd"),
  });
});

test("a cancelled run ends while the model is still thinking", async () => {
  const { client } = await setUp();
  const gate = model.hold();
  const cancellation = new AbortController();
  const running = client.run(request("punctuate"), { signal: cancellation.signal });
  await expect.poll(() => gate.waiting).toBe(1);
  cancellation.abort();
  await expect(running).rejects.toMatchObject({ name: "AbortError" });
  gate.release();
});

test("reports a repository's problems, and previews it as saved and as edited", async () => {
  const { client, cwd } = await setUp({
    "schema-version": "v1",
    PATH: "channels/{channel}/{type}.md\n{chanel}.md\n",
    "channels/help/brief.md": "Saved, for {channel} in {guild_name}.",
  });
  expect((await client.validate({ kind: "repository", root: cwd })).problems).toMatchObject([
    { severity: "error", file: "PATH", line: 2 },
    { severity: "warning", file: "channels/help/brief.md", message: expect.stringContaining("very short") },
  ]);

  const context = { channel: "help", type: "brief", category: "" };
  const saved = await client.resolve(cwd, context, new Map());
  expect(saved.system).toEqual({ path: "channels/help/brief.md", text: "Saved, for help in [server name]." });
  expect(saved.types).toContain("brief");

  const file = join(cwd, "channels/help/brief.md");
  const unsaved = "---\nverify: true\n---\nEdited, for {channel}.";
  const edited = await client.resolve(cwd, context, new Map([[file, unsaved]]));
  expect(edited).toMatchObject({ system: { text: "Edited, for help." }, settings: { verify: true } });
  expect(readFileSync(file, "utf8")).toBe("Saved, for {channel} in {guild_name}.");
});

test("a preview tells a parent's prompt and route from those that the editor can open", async () => {
  const github = await startGitHub();
  onTestFinished(() => github.close());
  github.createRepository("acme/base", { files: { PATH: "all.md", "all.md": "Be brief." } });
  const env = { ...isolatedEnv(tempFolder()), ...github.env };
  const { client, cwd } = await setUp({ "schema-version": "v2", extends: "acme/base" }, { env });

  const { system, tried } = await client.resolve(cwd, {}, new Map());
  expect(system).toMatchObject({ path: "all.md", inherited: true });
  expect(tried.find(({ outcome }) => outcome === "chosen")).toMatchObject({ line: 1, inherited: true });
});

const scripted = (code: string) => ({
  launcher: findLauncher({ cliPath: join(tempFolder({ "cli.cjs": code }), "cli.cjs"), env: process.env }),
});

test.each([
  ['console.log(\'{"version": "0.0.9"}\')', "guildbrief 0.0.9, which is too old"],
  ['console.log("Usage: something else")', "doesn't answer as guildbrief does"],
])("refuses a CLI that runs %s", async (code, message) => {
  await expect(setUp({}, scripted(code))).rejects.toMatchObject({
    message: expect.stringContaining(message),
    suggestion: expect.stringContaining("0.1.0 or later"),
  });
});

test("a CLI that ends without JSON still gets advice, and its stderr is logged", async () => {
  const code = `if (process.argv.includes("version")) console.log('{"version": "0.10.0"}');
    else { console.error("It broke"); process.exitCode = 3; }`;
  const { client, log } = await setUp({}, scripted(code));
  await expect(client.list()).rejects.toMatchObject({ suggestion: expect.stringContaining("API key") });
  expect(log).toContain("It broke");
});
