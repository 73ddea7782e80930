import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { Cli } from "../../../apps/cli/cli.ts";
import { progressBar } from "../../../apps/cli/progress.ts";
import { printSummary } from "../../../apps/cli/summarize/print-summary.ts";
import { summarize } from "../../../libs/summary/index.ts";
import { withModel } from "../../libs/summary/support.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { guildbrief, tempFolder } from "../../support/binary.ts";

const exported = (kind: string) =>
  fileURLToPath(new URL(`../../fixtures/exports/releases.${kind}`, import.meta.url));
const JSON_EXPORT = exported("json");
const PROMPTS = {
  "schema-version": "v1",
  "channels/releases/system.md": "Write release notes for {channel}.",
  "channels/help/system.md": "List the questions.",
};

const { model, requestFor } = await withModel();

test("summarizes an export with no key, no prompts and no database", async () => {
  const { code, stdout, stderr } = await guildbrief(["summarize", JSON_EXPORT]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(stdout).toMatch(
    /ship on Monday.*\(https:\/\/discord\.com\/channels\/1000000000000000001\/1000000000000000002\/\d+\)/,
  );
  expect(stdout).toContain(
    "4 messages from 3 people, 2025-03-12 09:05 to 2025-03-13 14:45 UTC. Skipped: 1 system notice.",
  );
  expect(stdout).toContain("extractive engine");
});

test("reads several files, with their times and the range in --timezone", async () => {
  const range = ["--timezone", "America/New_York", "--until", "2025-03-20"];
  const folder = tempFolder({
    "help.txt": "[2025-03-20 09:00] maple: Why is the build red?",
    "design.txt": "[2025-03-20 23:30] otter: We agreed on the logo.\n[2025-03-21 00:10] heron: Good.",
  });
  const files = [`${folder}/help.txt`, `${folder}/design.txt`];
  const { json } = await guildbrief(["summarize", ...files, ...range, "--api"]);
  expect(json().result.message_count).toBe(2);
  expect(Object.values(json().result.time_range)).toEqual([
    "2025-03-20T13:00:00.000Z",
    "2025-03-21T03:30:00.000Z",
  ]);
});

test("the model and the coverage line have --timezone's times", async () => {
  const args = ["summarize", JSON_EXPORT, "--timezone", "Tokyo"];
  const { stdout } = await guildbrief(args, { env: model.env });
  expect(stdout).toContain("2025-03-12 18:05 to 2025-03-13 23:45 Asia/Tokyo.");
  expect(model.requests).toMatchObject([
    { system: expect.stringContaining("Times are Asia/Tokyo"), user: expect.stringContaining("23:45") },
  ]);
});

test.each([
  ["json", /^\d{19}$/],
  ["csv", /^m\d$/],
])("the offline engine sorts every message of a %s export into one conversation", async (kind, id) => {
  const { result } = (await guildbrief(["summarize", exported(kind), "--format", "json"])).json();
  const ids = result.conversations.flatMap(({ message_ids }: { message_ids: string[] }) => message_ids);
  expect(ids).toEqual(Array(4).fill(expect.stringMatching(id)));
  expect(new Set(ids).size).toBe(4);
  expect(result).toMatchObject({
    conversations: expect.arrayContaining([expect.objectContaining({ title: expect.any(String) })]),
    open_questions: expect.any(Array),
  });
});

test("uses a GitHub repository's prompt for the export's channel, and pays only once", async () => {
  const github = await startGitHub();
  onTestFinished(() => github.close());
  const repository = github.createRepository("acme/prompts", { files: PROMPTS });
  const args = ["summarize", JSON_EXPORT, "--prompts", repository.url, "--language", "French"];
  const options = { home: tempFolder(), env: { ...model.env, ...github.env } };
  model.next("Lundi\x1b[2J [m4]");

  expect((await guildbrief([...args, "--api"], options)).json()).toMatchObject({
    status: "succeeded",
    result: {
      text: expect.stringContaining("Lundi"),
      model: "anthropic/claude-haiku-5-5",
      message_count: 4,
      skipped: { system: 1 },
    },
    provenance: {
      repository: "acme/prompts",
      commit: repository.head(),
      files: ["channels/releases/system.md"],
      steps: [{ name: "summarize" }],
    },
  });
  expect(model.requests[0]?.system).toMatch(/^Write release notes for releases\..*French/s);

  github.fail({ status: 503 });
  const again = await guildbrief(args, options);
  expect(again.stdout).toMatch(/^Lundi\[2J .*answered from the cache/s);
  expect(again.stderr).toContain("Using the copy of acme/prompts");
  expect(model.requests).toHaveLength(1);
});

test("a summary that no prompt shaped credits none", async () => {
  const { json } = await guildbrief(["summarize", JSON_EXPORT, "--prompts", tempFolder(PROMPTS), "--api"]);
  expect(json().provenance).toMatchObject({ model: "extractive", repository: null, commit: null, files: [] });
});

test("still answers from stdin with GitHub and the model both down, and says so", async () => {
  const args = ["summarize", "--prompts", "https://github.com/acme/prompts", "--format", "json"];
  const env = { ANTHROPIC_API_KEY: "key", GUILDBRIEF_MODEL_RETRIES: "0" };
  const { result, warnings } = (await guildbrief(args, { env, stdin: readFileSync(exported("csv")) })).json();
  expect(result).toMatchObject({ model: "extractive", message_count: 4, notes: [{ code: "provider-down" }] });
  expect(warnings[0]).toContain("built-in prompts were used");
});

test("a dry run shows the prompts and cost for the flags given, and calls no model", async () => {
  const flags = [
    "--channel",
    "help",
    "--until",
    "2025-03-12",
    "--model",
    "claude-sonnet-5-5",
    "--dry-run",
    "--api",
  ];
  const args = ["summarize", JSON_EXPORT, "--prompts", tempFolder(PROMPTS), ...flags];
  const { result } = (await guildbrief(args, { env: model.env })).json();
  expect(result).toMatchObject({
    model: "anthropic/claude-sonnet-5-5",
    message_count: 2,
    sections: [{ first: 1, last: 2 }],
    within_budget: true,
  });
  expect(result.prompts.system).toContain("List the questions.");
  expect(result.estimate.cost_usd).toBeGreaterThan(0);
  expect(model.requests).toEqual([]);
});

test("warns of a misspelt perspective, and of prompts that go unused", async () => {
  const flags = ["--channel", "random", "--perspective", "finanse", "--dry-run", "--api"];
  const { json } = await guildbrief(["summarize", JSON_EXPORT, "--prompts", tempFolder(PROMPTS), ...flags]);
  expect(json().warnings).toEqual([
    expect.stringContaining("Did you mean finance?"),
    expect.stringContaining("The built-in prompts were used"),
  ]);
});

test.each([
  [["missing.json"], {}, 5, "missing.json doesn't exist."],
  [["."], {}, 5, "holds no JSON"],
  [[JSON_EXPORT, "--since", "2025-03-14", "--until", "2025-03-01"], {}, 5, "--since is later than --until"],
  [[JSON_EXPORT], { ...model.env, ANTHROPIC_API_KEY: "wrong" }, 3, "ANTHROPIC_API_KEY"],
])("fails with one plain line: %#", async (args, env, exitCode, cause) => {
  const { code, stdout, stderr } = await guildbrief(["summarize", ...args], { env });
  expect({ code, stdout }).toEqual({ code: exitCode, stdout: "" });
  expect(stderr.trim().split("\n")).toEqual([expect.stringContaining(cause)]);
});

test.each([
  [true, "||\x1b[8m\x1b[30m\x1b[40mOrla dies\x1b[49m\x1b[39m\x1b[28m||"],
  [false, "||Orla dies||"],
])("a spoiler is blacked out if stdout is a terminal: %s", async (isTTY, shown) => {
  model.next("Orla dies");
  const summary = await summarize(requestFor(["||Orla dies||"]));
  const written: string[] = [];
  const stdout = { isTTY, write: (text: string) => written.push(text) };
  await printSummary(summary, { model: "extractive" } as any, [], new Cli({ stdout } as any), {});
  expect(written.join("").split("\n")[0]).toBe(shown);
});

test("on a terminal, the progress bar fits the line and leaves nothing behind", () => {
  const written: string[] = [];
  const stderr = { isTTY: true, columns: 40, write: (text: string) => written.push(text) };
  const bar = progressBar(new Cli({ stderr } as any));
  bar.update("Summarizing, step 1 of 2", 1, 2);
  bar.clear();
  expect(written).toEqual([`\r\x1b[2K${"█".repeat(12)}${"░".repeat(12)}  50% Summarizi`, "\r\x1b[2K"]);
});
