import { describe, expect, test } from "vitest";
import { copyPrompt, type RenderRequest, variableWarnings } from "../../../libs/catalog/index.ts";
import { catalogOf, promptFile } from "./support.ts";

async function opened(files: Record<string, string>) {
  const loaded = await catalogOf(files);
  const { catalog } = loaded;
  return {
    ...loaded,
    render: async (key: string, request: RenderRequest = {}) =>
      catalog.render(await catalog.find(key), request),
    warnings: async (key: string, request: RenderRequest = {}) =>
      variableWarnings(await catalog.find(key), request),
  };
}

test("Fabric's patterns run by their folders' names, and by their paths too", async () => {
  const { catalog, keys, render } = await opened({
    "patterns/wisdom/system.md": "# IDENTITY and PURPOSE\n\nYou find ideas.",
    "patterns/wisdom/user.md": "\n",
    "patterns/clean/system.md": 'Keep {{ a ? a : "b" }}.\n\nINPUT: {{input}}',
    "writing/system.md": "One of several.",
    "writing/blog.md": "Another.",
  });
  expect(keys).toEqual(["patterns/clean", "patterns/wisdom", "writing/blog", "writing/system"]);
  expect((await catalog.check()).problems).toEqual([]);
  for (const name of ["wisdom", "patterns/wisdom/system", "wisdom/system"])
    expect(await catalog.find(name)).toMatchObject({ name: "wisdom", description: "You find ideas." });
  expect(await render("clean", { input: "$& {{input}}" })).toEqual({
    system: "",
    user: 'Keep {{ a ? a : "b" }}.\n\nINPUT: $& {{input}}',
  });
});

describe("other tools' formats", () => {
  const CHATS = {
    "a.prompty": promptFile(
      "model:\n  parameters: { temperature: 0.2 }\ninputs:\n  tone: { type: string, default: dry }",
      "system:\nBe {{tone}}.\n\nuser:\nQ: {{question}}",
    ),
    "a.prompt": promptFile(
      "config: { temperature: 0.2 }\ninput:\n  schema: { question: string, 'tone?': string }\n  default: { tone: dry }",
      '{{role "system"}}\nBe {{tone}}.\n{{role "user"}}\nQ: {{question}}',
    ),
    "a.prompt.yml":
      "modelParameters: { temperature: 0.2 }\nmessages:\n  - { role: system, content: Be dry. }\n  - { role: user, content: 'Q: {{input}}' }",
  };

  test.each(Object.entries(CHATS))("%s keeps its roles and parameters", async (path, text) => {
    const { prompts, problems, render } = await opened({ [path]: text });
    expect([prompts, problems]).toMatchObject([[{ key: "a", temperature: 0.2 }], []]);
    expect(await render("a", { input: "Why?" })).toEqual({ system: "Be dry.", user: "Q: Why?" });
    expect((await catalogOf({ "copy.md": copyPrompt(prompts[0]!) })).prompts[0]!.body()).toMatch(
      /^\nBe .*\n\nQ: /,
    );
  });

  test("are found in their hidden folders, and take no name from a catalog's own files", async () => {
    const { catalog, keys, problems, render } = await opened({
      ".github/prompts/review.prompt.md": "Copilot's.",
      ".github/prompts/notes.md": "Not a prompt.",
      ".cursor/rules/style.mdc": promptFile(
        "description:\nglobs: **/*.ts,*.tsx\nalwaysApply: false",
        "Use tabs.",
      ),
      "code/review.md": "Ours.",
    });
    expect([keys, problems]).toEqual([[".cursor/rules/style", ".github/prompts/review", "code/review"], []]);
    expect((await catalog.find("review")).path).toBe("code/review.md");
    expect((await render("style")).user).toBe("Use tabs.");
  });

  test.each([
    ["a.prompt", "{{#if x}}Yes{{/if}}", "Handlebars beyond plain variables: {{#if x}}"],
    ["a.prompty", "user:\nHi\nassistant:\nHello\nuser:\n{{q}}", "messages are user, assistant, user"],
    ["a.prompt.yaml", "name: A", 'no "messages" list'],
    ["a.prompt.yml", "messages: [", "skipped"],
    ["a.mdc", "", "empty"],
  ])("%s is skipped with a reason when it holds %j", async (path, text, reason) => {
    const { catalog, keys, problems } = await opened({ [path]: text });
    const message = expect.stringContaining(reason);
    expect([keys, problems]).toMatchObject([[], [{ severity: "warning", message }]]);
    await expect(catalog.find("a")).rejects.toMatchObject({ message });
  });
});

describe("placeholders", () => {
  test("{{text}} is the input, unless it is given a value", async () => {
    const { render, warnings } = await opened({
      "a.md": promptFile("required_variables: [text, max_words]", "In {{max_words}} words: {{text}}"),
    });
    const variables = { max_words: 5 };
    expect(await render("a", { input: "Hi", variables })).toEqual({ system: "", user: "In 5 words: Hi" });
    expect(await warnings("a", { input: "", variables })).toEqual([]);
    expect(await render("a", { input: "Hi", variables: { ...variables, text: "Own" } })).toEqual({
      system: "In 5 words: Own",
      user: "Hi",
    });
    await expect(render("a", { variables })).rejects.toMatchObject({ code: "MISSING_REQUIRED_VARIABLE" });
  });

  test("a default's are filled, and a given value's are not", async () => {
    const { render, warnings } = await opened({
      "a.md": promptFile('language: English\nstyle: "plain {{ language }}"', "Use {{ style }}."),
    });
    const french = { variables: { language: "French" } };
    expect((await render("a")).user).toBe("Use plain English.");
    expect([(await render("a", french)).user, await warnings("a", french)]).toEqual([
      "Use plain French.",
      [],
    ]);
    expect((await render("a", { variables: { style: "{{ language }}" } })).user).toBe("Use {{ language }}.");
  });

  test.each([
    ["Into {{lang}}, on ${{ github.ref }}.", "The prompt has {{lang}}, which"],
    ["Read {{text}}.", "The prompt has {{text}}, which"],
    [promptFile('style: "{{ tone }}"', "{{ style }}"), "A default has {{tone}}, which"],
    [promptFile('style: "{{ style }}"', "{{ style }}"), "A default has {{style}}, which"],
  ])("one that nothing fills is warned of: %j", async (text, warning) => {
    const { warnings } = await opened({ "a.md": text });
    expect(await warnings("a")).toEqual([expect.stringContaining(warning)]);
  });

  test("can't multiply an input without limit", async () => {
    const { render } = await opened({ "a.md": "{{text}}".repeat(100) });
    await expect(render("a", { input: "x".repeat(300_000) })).rejects.toMatchObject({
      code: "TEMPLATE_LIMIT_EXCEEDED",
    });
  });
});

test("an id is the key, unless another file has that one or the template uses it", async () => {
  const { catalog, keys, problems } = await opened({
    "a.md": promptFile("id: first", "A."),
    "b.md": promptFile("id: c", "B."),
    "c.md": promptFile("id: 7", "Ticket {{ id }}."),
  });
  expect([keys, problems]).toMatchObject([["b", "c", "first"], [{ file: "b.md" }]]);
  expect((await catalog.find("a")).key).toBe("first");
  expect(copyPrompt(await catalog.find("first"))).not.toContain("first");
});

test.each([
  [
    "epic-arch.prompt.md",
    "# Epic\n\nPlan it\nwell.\n\nMore.",
    { description: "Plan it well.", category: "architecture", tags: ["architecture"] },
  ],
  ["a.md", "Write unit tests.", { category: "testing", tags: ["testing"] }],
  ["search.md", "Find the latest docker image.", { category: "general", tags: [] }],
  [
    "a.md",
    "**Category:** Ops\nTags: CI, deploy\n\nShip.",
    { description: "Ship.", category: "Ops", tags: ["ci", "deploy"] },
  ],
  [
    "team/debug.md",
    "word ".repeat(99),
    { description: `${"word ".repeat(38)}word…`, category: "team", tags: ["debugging"] },
  ],
  [
    "debug.md",
    promptFile("description: D\ncategory: C\ntags: []", "Tags: x"),
    { description: "D", category: "C", tags: [] },
  ],
])("what front matter leaves out is inferred: %s %#", async (path, text, expected) => {
  expect((await catalogOf({ [path]: text })).prompts).toMatchObject([expected]);
});
