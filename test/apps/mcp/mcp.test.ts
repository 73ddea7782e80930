import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { mcpHome, REVISIONS } from "../../support/mcp.ts";

const FILLERS = 230;
const GREET = `---
name: Greeting
description: Welcome someone
required_variables: [who]
optional_variables: [place]
default_variables: { tone: warmly }
---
Greet {{ who }} {{ tone }}{% if place %} in {{ place }}{% endif %}.
`;
const prompt = (frontMatter: string, body = "Do it well.") => `---\n${frontMatter}\n---\n${body}\n`;

const FILES = {
  "greet.md": GREET,
  "quote.md": prompt("description: Quote a text", "Quote <{{ input_text }}> exactly."),
  "verdict.md": prompt("output_contract: { mode: json }", "Judge it."),
  "endless.md": prompt(
    "optional_variables: [x]",
    "{% for a in range(9999) %}{% for b in range(9999) %}{% endfor %}{% endfor %}",
  ),
  "list.md": "Make a list.",
  "apply.md": "Apply for a job.",
  "100% naïve #1.md": "An odd name.",
  "agents/janitor.agent.md": prompt("description: Tidy code", "Keep ${{ secrets.X }} and {{ as they are."),
  "review/kubernetes.md": prompt("description: Check manifests\ncategory: Code review\ntags: [ops]"),
  "review/cluster.md": prompt("description: Size a Kubernetes cluster\ncategory: code-review\ntags: [Cost]"),
  "deploy.md": prompt(
    "description: Ship a release\ntags: [ops]",
    "Roll it out to Kubernetes, and watch the migrations.",
  ),
  "cpp.md": prompt("description: Modern C++ idioms"),
  "csharp.md": prompt("description: Modern C# idioms"),
  "world/ja.md": prompt("description: 会議の議事録を要約する"),
  "world/zh.md": prompt("description: Chinese", "请把下面的文章翻译成英文"),
  "world/ko.md": prompt("description: 회의록을 요약합니다"),
  "world/th.md": prompt("description: สรุปการประชุมประจำสัปดาห์"),
  "world/ru.md": prompt("description: Проверка безопасности приложения"),
  "world/ar.md": prompt("description: تَرْجَمَة النصوص"),
  "world/hi.md": prompt("description: लेख का अनुवाद करें"),
  "world/fr.md": prompt("description: Rédiger un résumé"),
  ...Object.fromEntries(
    Array.from({ length: FILLERS }, (_, n) => [`bulk/filler-${n}.md`, `Filler number ${n}.`]),
  ),
};
const COUNT = Object.keys(FILES).length;

const home = mcpHome({
  ...Object.fromEntries(Object.entries(FILES).map(([path, text]) => [`prompts/${path}`, text])),
  "prompts/huge.md": "x".repeat(2 ** 21),
});
type Connection = Awaited<ReturnType<Awaited<ReturnType<typeof home.listen>>["connect"]>>;
const connections = new Map<string, Connection>();
const WAYS = ["stdio", "HTTP"].flatMap((transport) =>
  REVISIONS.map((revision) => `${transport}, ${revision}`),
);
let server: Awaited<ReturnType<typeof home.listen>>;

beforeAll(async () => {
  const args = ["--prompts", "prompts"];
  server = await home.listen(args);
  await Promise.all(
    REVISIONS.map(async (revision) => {
      connections.set(`stdio, ${revision}`, await home.overStdio(args, revision));
      connections.set(`HTTP, ${revision}`, await server.connect(revision));
    }),
  );
});
afterAll(() => home.close());

describe.each(WAYS)("over %s", (way) => {
  const connection = () => connections.get(way)!;

  test("speaks the client's revision, and offers three tools", async () => {
    const { client } = connection();
    expect(way).toContain(client.getNegotiatedProtocolVersion());
    expect((await client.listTools()).tools.map(({ name }) => name)).toEqual([
      "search",
      "get_prompt",
      "categories",
    ]);
  });

  test("lists every prompt once, in pages, with its arguments", async () => {
    const { client } = connection();
    const first = await client.request({ method: "prompts/list" });
    expect(first).toMatchObject({ prompts: { length: 101 }, nextCursor: expect.any(String) });
    await expect(client.listPrompts({ cursor: "nonsense" })).rejects.toMatchObject({ code: -32602 });

    const { prompts } = await client.listPrompts();
    expect(prompts).toHaveLength(COUNT + 1);
    expect(new Set(prompts.map(({ name }) => name)).size).toBe(COUNT + 1);
    expect(prompts.find(({ name }) => name === "greet")).toMatchObject({
      title: "Greeting",
      description: "Welcome someone",
      arguments: [
        { name: "who", required: true },
        { name: "input_text", required: false },
        { name: "place", required: false },
        { name: "tone", required: false, description: 'Default: "warmly"' },
      ],
    });
    expect(prompts.find(({ name }) => name === "quote")?.arguments).toMatchObject([
      { name: "input_text", required: true },
    ]);
  });

  test("names a prompt with spaces as a command, and still answers to its id", async () => {
    const { client, get } = connection();
    expect((await client.listPrompts()).prompts.map(({ name }) => name)).toContain("100-naïve-1");
    for (const name of ["100-naïve-1", "100% naïve #1"]) expect(await get(name)).toEqual(["An odd name."]);
  });

  test("gives a prompt's text, and its warnings, to a client that has only tools", async () => {
    const call = (request: Record<string, unknown>) =>
      connection().client.callTool({ name: "get_prompt", arguments: request });
    expect(
      (await call({ id: "greet", context: "Hi", variables: { who: "all", tone: "", x: 1 } })).content,
    ).toMatchObject([
      { text: expect.stringMatching(/^Greet all warmly\.[^]*\nHi\n/) },
      { text: "Warning: The prompt doesn't use x." },
    ]);
    expect(await call({ id: "greet" })).toMatchObject({
      isError: true,
      content: [{ text: expect.stringContaining("needs a value for who") }],
    });
  });

  test("serves the list and each file as resources", async () => {
    const { client, read } = connection();
    expect((await client.listResourceTemplates()).resourceTemplates).toMatchObject([
      { uriTemplate: "prompt://{id}" },
    ]);
    const { resources } = await client.listResources();
    expect(resources).toHaveLength(COUNT + 1);
    expect(await read("prompt://list")).toContain(
      "- **Greeting** (general): Welcome someone <prompt://greet>",
    );
    expect(await read("prompt://greet")).toBe(GREET);
    expect(await read(resources.find(({ name }) => name.startsWith("100%"))!.uri)).toBe("An odd name.");
    await expect(read("prompt://gret")).rejects.toMatchObject({
      data: { uri: "prompt://gret" },
      message: expect.stringContaining('Did you mean "greet"?'),
    });
  });

  test("renders a prompt, taking a blank argument as not given", async () => {
    const { get } = connection();
    expect(await get("greet", { who: "Ada", tone: "", place: "" })).toEqual(["Greet Ada warmly."]);
    expect(await get("greet", { who: "Ada", tone: "coolly", input_text: "Hi" })).toEqual([
      "Greet Ada coolly.",
      "Hi",
    ]);
    await expect(get("greet")).rejects.toMatchObject({ code: -32602, data: { missing_variable: "who" } });
  });

  test("applies a prompt to a context", async () => {
    expect(await connection().get("apply", { promptId: "janitor", context: "let a" })).toEqual([
      "Keep ${{ secrets.X }} and {{ as they are.\n\n---\n**Context:**\n```\nlet a\n```",
    ]);
  });

  test("ranks a name above a description, and that above the text", async () => {
    expect(await connection().search({ query: "kubernetes tips" })).toEqual([
      "review/kubernetes",
      "review/cluster",
      "deploy",
    ]);
  });

  test("counts categories, however they are spelled", async () => {
    const { content } = await connection().client.callTool({ name: "categories" });
    expect(content).toEqual([
      { type: "text", text: `bulk: ${FILLERS}\ngeneral: 10\nworld: 8\ncode-review: 2\nagents: 1` },
    ]);
  });
});

const anyConnection = () => connections.get(WAYS[0]!)!;

describe("search", () => {
  const call = (request: Record<string, unknown>) =>
    anyConnection().client.callTool({ name: "search", arguments: request });

  test.each([
    ["how do I migrate", "deploy"],
    ["kuber", "review/kubernetes"],
    ["kuberentes", "review/kubernetes"],
    ["filler-23", "bulk/filler-23"],
    ["c++", "cpp"],
    ["C#", "csharp"],
    ["議事録", "world/ja"],
    ["翻译", "world/zh"],
    ["文", "world/zh"],
    ["회의록", "world/ko"],
    ["ประชุม", "world/th"],
    ["БЕЗОПАСНОСТЬ", "world/ru"],
    ["ترجمة", "world/ar"],
    ["अनुवाद", "world/hi"],
    ["resume", "world/fr"],
    ["re\u0301sume\u0301s", "world/fr"],
  ])("%s finds %s first", async (query, id) => {
    expect((await anyConnection().search({ query }))[0]).toBe(id);
  });

  test("narrows by category and by any of the tags, with or without a query", async () => {
    const { search } = anyConnection();
    expect(await search({ category: "CODE_REVIEW" })).toEqual(["review/cluster", "review/kubernetes"]);
    expect(await search({ tags: ["OPS", "cost"], category: "" })).toEqual([
      "deploy",
      "review/cluster",
      "review/kubernetes",
    ]);
    expect(await search({ query: "kubernetes", category: "general", tags: ["ops"] })).toEqual(["deploy"]);
  });

  test("says when there is more, nothing, or no such category", async () => {
    expect(await call({ query: "filler", limit: 3 })).toMatchObject({
      structuredContent: { total: FILLERS, prompts: { length: 3 } },
      content: [{ text: expect.stringContaining(`first 3 of ${FILLERS}`) }],
    });
    for (const query of ["xylophone", "?!"])
      expect((await call({ query })).content).toMatchObject([{ text: "No prompts found." }]);
    expect(await call({ category: "nope" })).toMatchObject({
      isError: true,
      content: [{ text: expect.stringContaining("Invalid category: nope") }],
    });
    expect(await call({ query: "a".repeat(1001) })).toMatchObject({ isError: true });
  });
});

describe("prompts", () => {
  test("apply takes variables, keeps a context inside its block, and lets a template place it", async () => {
    const { get } = anyConnection();
    expect(await get("apply", { promptId: "greet", variables: '{"who":"Ada"}', context: "" })).toEqual([
      "Greet Ada warmly.",
    ]);
    expect((await get("apply", { promptId: "cpp", context: "```\nx" }))[0]).toContain("````\n```\nx\n````");
    expect(await get("apply", { promptId: "quote", context: "{{ 1 }}" })).toEqual([
      "Quote <{{ 1 }}> exactly.",
    ]);
  });

  test.each([
    [{}, "needs a promptId"],
    [{ promptId: "xylophone" }, "Find one with the search tool."],
    [{ promptId: "greet@HEAD" }, "Only current versions"],
    [{ promptId: "x".repeat(1001) }, "at most 1000"],
    [{ promptId: "greet", variables: "[]" }, "not a JSON object"],
  ])("apply explains a mistake (%#)", async (given, message) => {
    await expect(anyConnection().get("apply", given)).rejects.toMatchObject({
      code: -32602,
      message: expect.stringContaining(message),
    });
  });

  test("asks for the JSON that a contract promises", async () => {
    expect(await anyConnection().get("verdict")).toEqual([expect.stringMatching(/^Judge it\.\n\n.*JSON/)]);
  });

  test("an endless template or a bad file costs only itself", async () => {
    const { get } = anyConnection();
    await expect(get("endless")).rejects.toMatchObject({ data: { error_code: "TEMPLATE_LIMIT_EXCEEDED" } });
    expect(await get("greet", { who: "Ada" })).toEqual(["Greet Ada warmly."]);
    expect(server.stderr()).toMatch(/warning: huge\.md/);
  });

  test("those keyed list and apply are known by their paths", async () => {
    const { get, read } = anyConnection();
    expect(await read("prompt://list.md")).toBe("Make a list.");
    expect(await get("apply.md")).toEqual(["Apply for a job."]);
  });

  test("ids are completed, and may be percent-encoded", async () => {
    const { client, read } = anyConnection();
    const ref = { type: "ref/prompt", name: "apply" } as const;
    const { completion } = await client.complete({ ref, argument: { name: "promptId", value: "JAN" } });
    expect(completion.values).toEqual(["agents/janitor"]);
    expect(await read("prompt://agents%2Fjanitor")).toBe(FILES["agents/janitor.agent.md"]);
  });
});

// Last, since it changes the folder that the others read.
test("every client hears of an edit, an addition and a deletion, and then sees them", async () => {
  const { nextCursor } = await anyConnection().client.request({ method: "prompts/list" });
  const secondPage = async () =>
    (await anyConnection().client.listPrompts({ cursor: nextCursor })).prompts[0];
  const before = await secondPage();
  for (const { changes } of connections.values()) expect(changes).toEqual({ prompts: 0, resources: 0 });

  home.remove("prompts/agents");
  home.write("prompts/deploy.md", "Roll it out by zeppelin.");
  home.write("prompts/new/zeppelin.md", "Fly.");

  for (const { changes, search, read, get } of connections.values()) {
    await expect.poll(() => Math.min(changes.prompts, changes.resources)).toBeGreaterThan(0);
    await expect
      .poll(() => search({ query: "zeppelin janitor migrations" }))
      .toEqual(["new/zeppelin", "deploy"]);
    expect(await get("deploy")).toEqual(["Roll it out by zeppelin."]);
    await expect(read("prompt://agents/janitor")).rejects.toThrow("There is no prompt");
  }
  expect(await secondPage()).toEqual(before);
});
