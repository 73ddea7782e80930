import { readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { describePrompt } from "../../../libs/catalog/index.ts";
import { tempFolder } from "../../support/binary.ts";
import { catalogIn, catalogOf, promptFile } from "./support.ts";

describe("a collection written for other tools", () => {
  const CODE = "Use {{ item.name }}, ${HOME}, eval(x), exec(y), {% if and <script> as they are.";
  const collection = {
    "README.md": "# The collection",
    "AGENTS.md": "How to contribute.",
    "docs/README.agents.md": "An index.",
    "website/src/guide.md": promptFile("title: A guide", "A page."),
    ".github/workflows/sync.md": "The repository's own chores.",
    "agents/tidy.agent.md": promptFile(
      "name: 'Tidy Up'\nmodel: ['Claude Sonnet 4', 'GPT-4o']\ntools: [edit, 'git/*']",
      CODE,
    ),
    "agents/Planner.agent.md": promptFile(
      "description: Plans: then acts\nmodel: GPT-4.1\ntools: search, read",
      "Plan.",
    ),
    "instructions/tidy.instructions.md": "# House style\n\nNo front matter here.",
    "instructions/large.instructions.md": promptFile("applyTo: '**/*.ts'", "A long rule.\n".repeat(24_000)),
    "instructions/readme-writing.instructions.md": "How to write a README.",
    "skills/scaling/SKILL.md": promptFile("name: scaling\nallowed-tools: Read Grep", "Scale."),
    "skills/scaling/by-volume/tenants/SKILL.md": promptFile("name: tenants", "Shard."),
    "skills/scaling/references/limits.md": "What the skill refers to.",
    "plugins/ops/skills/scaling/SKILL.md": "A copy.",
    "plugins/ops/README.md": "A plugin.",
    "workflows/triage.md": promptFile(
      "on:\n  schedule: daily\nenv:\n  A: 1\ntools:\n  github: {}",
      "In ${{ env.A }}.",
    ),
  };

  test("loads every prompt under a key of its own, and nothing else", async () => {
    const { keys } = await catalogOf(collection);
    expect(keys).toEqual([
      "agents/Planner",
      "agents/tidy",
      "instructions/large",
      "instructions/readme-writing",
      "instructions/tidy",
      "plugins/ops/skills/scaling",
      "skills/scaling",
      "skills/scaling/by-volume/tenants",
      "workflows/triage",
    ]);
  });

  test("reads their metadata, whatever its types", async () => {
    const { catalog } = await catalogOf(collection);
    expect(await catalog.find("agents/tidy")).toMatchObject({
      name: "Tidy Up",
      category: "agents",
      models: ["Claude Sonnet 4", "GPT-4o"],
    });
    expect(await catalog.find("planner")).toMatchObject({
      description: "Plans: then acts",
      models: ["GPT-4.1"],
    });
    expect(await catalog.find("instructions/tidy")).toMatchObject({
      name: "House style",
      description: "No front matter here.",
    });
  });

  test("sends them as written", async () => {
    const { catalog } = await catalogOf(collection);
    const system = async (key: string) =>
      (await catalog.render(await catalog.find(key), { input: "Hi" })).system;
    expect(await system("agents/tidy")).toBe(CODE);
    expect(await system("triage")).toBe("In ${{ env.A }}.");
  });

  test("asks which is meant when a short name fits several, and suggests a near one", async () => {
    const { catalog } = await catalogOf(collection);
    await expect(catalog.find("tidy")).rejects.toMatchObject({
      code: "AMBIGUOUS_PROMPT",
      details: { candidates: ["agents/tidy", "instructions/tidy"] },
    });
    for (const typed of ["triag", "./workflows/triage.md"])
      await expect(catalog.find(typed)).rejects.toMatchObject({ suggestion: 'Did you mean "triage"?' });
  });
});

test("one skill doesn't hide the plain prompts around it", async () => {
  const { keys } = await catalogOf({
    "skills/a/SKILL.md": "A.",
    "writing/blog.md": "B.",
    "security.md": "C.",
  });
  expect(keys).toEqual(["security", "skills/a", "writing/blog"]);
});

test("files that want the same key all stay reachable", async () => {
  const { catalog, keys, problems } = await catalogOf({
    "a.md": "First.",
    "a.prompt.md": "Second.",
    "b.md": promptFile("key: a", "Third."),
  });
  expect(keys).toEqual(["a", "a.prompt.md", "b.md"]);
  expect((await catalog.find("b.md")).body()).toBe("Third.\n");
  expect(problems.map(({ file, severity }) => `${severity} ${file}`)).toEqual([
    "warning a.prompt.md",
    "warning b.md",
  ]);
});

test("reads every field of a prompt's metadata", async () => {
  const frontMatter = `key: notes
name: Release notes
version: 1.10
description: Write them
tags: release, writing
task_type: custom
required_variables: [product, tone]
optional_variables: { style: brief, audience: }
default_variables: { tone: plain }
language: English
author: The docs team
default_model: openai/gpt-4o
output_contract: { mode: json, schema_ref: a.b.v1 }`;
  const { prompts } = await catalogOf({ "x.md": promptFile(frontMatter, "In {{ language }}.") });
  expect(prompts.map(describePrompt)).toEqual([
    {
      key: "notes",
      name: "Release notes",
      version: "1.10",
      description: "Write them",
      category: "custom",
      tags: ["release", "writing"],
      required_variables: ["product"],
      optional_variables: ["language", "style", "audience", "tone"],
      default_variables: { language: "English", style: "brief", tone: "plain" },
      default_model: "openai/gpt-4o",
      output_mode: "json",
      schema_ref: "a.b.v1",
      layer: "catalog",
      location: expect.any(String),
      path: "x.md",
    },
  ]);
});

test("reads a prompt that was saved on Windows", async () => {
  const text = "\uFEFF---\r\nname: Café\r\n---\r\nOne.\r\nTwo.";
  const { prompts } = await catalogOf({ "a.md": text, "b.md": Buffer.from(text, "utf16le") });
  expect(prompts.map((prompt) => [prompt.name, prompt.body()])).toEqual([
    ["Café", "One.\nTwo."],
    ["Café", "One.\nTwo."],
  ]);
});

test("a bad file costs only itself", async () => {
  const { catalog, folder } = await catalogOf({
    "good.md": promptFile("temperature: hot\nrequired_variable: [a]", "Fine."),
    "binary.md": new Uint8Array([80, 0, 1]),
    "contract.md": promptFile("output_contract: { mode: xml }", "Text."),
    "empty.md": promptFile("name: Empty", ""),
    "huge.md": "x".repeat(2 ** 20 + 1),
    "yaml.md": promptFile("required_variables:\n  - a\n b: [", "{{ a }}"),
  });
  symlinkSync(join(folder, "good.md"), join(folder, "link.md"));
  const { prompts, problems } = await catalog.load();
  expect(prompts.map(({ key }) => key)).toEqual(["good"]);
  expect(problems.filter(({ severity }) => severity === "error").map(({ file }) => file)).toEqual(
    ["binary", "contract", "empty", "huge", "link", "yaml"].map((name) => `${name}.md`),
  );
  expect(prompts[0]!.problems).toMatchObject([
    { line: 3, suggestion: 'Did you mean "required_variables"?' },
    { line: 2, message: '"temperature" is ignored.' },
  ]);
});

describe("layers", () => {
  const files = {
    ".config/guildbrief/prompts/translate.md": "The user's.",
    ".config/guildbrief/prompts/summarize.md": "The user's.",
    "project/.guildbrief/prompts/summarize.md": "The workspace's.",
    "project/.guildbrief/prompts/punctuate.md": "",
    "project/src/deep/only.md": "Alone.",
  };

  test("the workspace's prompt beats the user's, which beats the built-in one", async () => {
    const home = tempFolder(files);
    const catalog = await catalogIn(home, { cwd: join(home, "project/src/deep") });
    const { prompts } = await catalog.load();
    expect(prompts.map(({ key, layer }) => `${key} ${layer}`)).toEqual([
      "section built-in",
      "summarize workspace",
      "translate user",
    ]);
    // Running the built-in one would hide that the workspace's is broken.
    await expect(catalog.find("punctuate")).rejects.toMatchObject({ code: "INVALID_PROMPT" });
  });

  test("a location replaces them, and a configured one goes before them", async () => {
    const home = tempFolder(files);
    const cwd = join(home, "project");
    const replaced = await (await catalogIn(home, { cwd, location: "src/deep" })).load();
    expect(replaced.prompts.map(({ key }) => key)).toEqual(["only"]);
    const added = await (await catalogIn(home, { cwd, env: { GUILDBRIEF_PROMPT_DIR: "src/deep" } })).load();
    expect(added.prompts.map(({ key }) => key)).toEqual(["only", "section", "summarize", "translate"]);
  });
});

test("loading again sees edits and deletions, in this process and through the index on disk", async () => {
  const folder = tempFolder({ "a.md": promptFile("name: Old", "A."), "b.md": "B." });
  const home = tempFolder();
  const names = async (catalog) => (await catalog.load()).prompts.map(({ name }) => name);
  const running = await catalogIn(home, { location: folder });
  await running.load();
  expect((await running.load()).changed).toBe(false);

  writeFileSync(join(folder, "a.md"), promptFile("name: Newer", "A."));
  rmSync(join(folder, "b.md"));
  expect(await names(await catalogIn(home, { location: folder }))).toEqual(["Newer"]);
  expect(await running.load()).toMatchObject({ changed: true, prompts: [{ name: "Newer" }] });

  const indexes = join(home, ".cache/guildbrief/catalog");
  expect(readdirSync(indexes)).toHaveLength(1);
  writeFileSync(join(indexes, readdirSync(indexes)[0]!), '{"version":"0.1.0/1","value":[[');
  expect(await names(await catalogIn(home, { location: folder }))).toEqual(["Newer"]);
});

test("a configured folder that has gone is traced to the file that names it", async () => {
  const file = ".config/guildbrief/config.jsonc";
  const home = tempFolder({ [file]: '{ "prompt_catalog_dir": "~/moved" }' });
  await expect((await catalogIn(home)).load()).rejects.toMatchObject({
    code: "FOLDER_NOT_FOUND",
    suggestion: expect.stringContaining(`prompt_catalog_dir, from ${join(home, file)}.`),
  });
});
