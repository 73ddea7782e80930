import { afterAll, describe, expect, test } from "vitest";
import { type RenderRequest, variableWarnings } from "../../../libs/catalog/index.ts";
import { renderPrompt } from "../../../libs/catalog/render.ts";
import { Sandbox } from "../../../libs/catalog/sandbox/index.ts";
import { catalogOf, promptFile } from "./support.ts";

const sandbox = new Sandbox();
afterAll(() => sandbox.close());

async function promptOf(frontMatter: string, body: string) {
  return (await catalogOf({ "p.md": promptFile(frontMatter, body) })).prompts[0]!;
}

async function render(frontMatter: string, body: string, request: RenderRequest = { input: "Text" }) {
  return renderPrompt(await promptOf(frontMatter, body), request, sandbox);
}

describe("variables", () => {
  test("a missing required one is an error that names them all", async () => {
    await expect(
      render("required_variables: [a, b, c]", "{{ a }}", { variables: { b: 1, c: null } }),
    ).rejects.toMatchObject({
      kind: "input",
      code: "MISSING_REQUIRED_VARIABLE",
      details: { missing_variable: "a", missing_variables: ["a", "c"] },
    });
  });

  test("a missing optional one is falsy and blank", async () => {
    const body = "{% if a %}yes{% else %}no{% endif %}[{{ a }}{{ a.b }}] {{ a | default('d') }}";
    expect((await render("optional_variables: [a]", body)).system).toBe("no[] d");
  });

  test.each([
    ["{{ a | length }} {{ a | count }} {{ a | wordcount }}", "0 0 0"],
    ["{{ 'é😀' | length }} {{ [1, 2, 3] | select('odd') | length }} {{ {'k': 1} | length }}", "2 2 1"],
    ["{{ 'foo bar baz qux' | truncate(9) }} {{ 'foo bar baz qux' | truncate(9, true) }}", "foo... foo ba..."],
    ["{{ 'foo bar baz qux' | truncate(11) }}", "foo bar baz qux"],
    ["{{ 'foo bar baz qux' | truncate(length=11, end='!', leeway=0) }}", "foo bar!"],
    ["{{ 'naïve, but fine' | wordcount }}", "3"],
  ])("%s is what Jinja2 makes of it", async (body, expected) => {
    expect((await render("optional_variables: [a]", body)).system).toBe(expected);
  });

  test("the caller's values beat default_variables, which beat plain defaults", async () => {
    const frontMatter = "a: plain\nb: plain\nc: plain\ndefault_variables: { b: listed, c: listed }";
    const { system } = await render(frontMatter, "{{ a }} {{ b }} {{ c }}", {
      input: "x",
      variables: { c: "" },
    });
    expect(system).toBe("plain listed");
  });

  test("text takes the type of its default", async () => {
    const body = "{{ n + 1 }} {{ 'on' if flag else 'off' }} ${{ price }}";
    const { user } = await render("n: 1\nflag: true\nprice: 5", body, {
      variables: { n: "41", flag: "false" },
    });
    expect(user).toBe("42 off $5");
  });

  test("values and the input are never templates themselves", async () => {
    const request = { variables: { a: "{{ 7 * 7 }} <b>" }, input: "{% broken" };
    expect(await render("name: P", "{{ a }}", request)).toEqual({
      system: "{{ 7 * 7 }} <b>",
      user: "{% broken",
    });
  });

  test("a misspelt value, and a variable left without one, are warned of", async () => {
    const body =
      "{% for x in items | sort %}{{ x.y | upper }}{{ loop.index }}{% endfor %}{{ tone }}{% raw %}{{ z }}{% endraw %}";
    const prompt = await promptOf("optional_variables: [items]", body);
    expect(variableWarnings(prompt, { variables: { tnoe: "dry" } })).toEqual([
      "The prompt uses tone, which has no value, so it is left blank.",
      "The prompt doesn't use tnoe. Did you mean tone?",
    ]);
  });

  test("so is an empty value for a required variable", async () => {
    const prompt = await promptOf("required_variables: [lang]", "Into {{ lang }}.");
    expect(variableWarnings(prompt, { variables: { lang: "" } })).toEqual([
      "The prompt needs lang, and its value is empty.",
    ]);
  });
});

describe("messages", () => {
  test("Copilot's inputs are filled by variables, as text, and what is left is warned of", async () => {
    const body = "Review ${input:topic:What to review} for ${input:reader} in ${selection}.";
    const [prompt] = (await catalogOf({ "review.prompt.md": body })).prompts;
    const [topic, reader, selection] = ["${input:topic}", "${input:reader}", "${selection}"].map((name) =>
      expect.stringContaining(name),
    );
    expect(variableWarnings(prompt!, {})).toEqual([topic, reader, selection]);

    const request = { variables: { topic: "{{ 6 * 7 }}" }, input: "${input:topic}" };
    expect(variableWarnings(prompt!, request)).toEqual([reader, selection]);
    expect(await renderPrompt(prompt!, request, sandbox)).toEqual({
      system: "Review {{ 6 * 7 }} for ${input:reader} in ${selection}.",
      user: "${input:topic}",
    });
  });

  test.each([
    ["a.agent.md", "<h1>{{ title }}</h1> {{ .Values.image }}"],
    ["a/SKILL.md", "Write {{ input_text }} and {{ section_title }} in your template."],
    ["workflows/a.md", "${{ steps.a.text }} ${{ !cancelled() && steps.a.ok }} ${{ 'x' || steps.a.ok }}"],
  ])("%s is sent as written, though its examples look like variables", async (path, body) => {
    const { prompts } = await catalogOf({ [path]: promptFile("title: T\nsteps: []", body) });
    expect(await renderPrompt(prompts[0]!, { input: "Text" }, sandbox)).toEqual({
      system: body,
      user: "Text",
    });
  });

  test("another tool's file is a template once it declares a variable", async () => {
    const file = promptFile("title: T\noptional_variables: [a]", "{{ title }}{{ a }}");
    const { prompts } = await catalogOf({ "a.agent.md": file });
    expect((await renderPrompt(prompts[0]!, {}, sandbox)).user).toBe("T");
  });

  test("a template that places the input is the user's message", async () => {
    expect(await render("name: P", "Fix: {{ input_text | upper }}")).toEqual({
      system: "",
      user: "Fix: TEXT",
    });
  });

  test("one that only looks at the input doesn't lose it", async () => {
    expect(await render("name: P", "{{ input_text | length }} letters")).toEqual({
      system: "4 letters",
      user: "Text",
    });
  });

  test("a syntax error names the line of the file", async () => {
    await expect(render("optional_variables: [a]", "Fine.\n{{ a }")).rejects.toMatchObject({
      code: "INVALID_TEMPLATE",
      details: { file: "p.md", line: 5 },
    });
  });

  test.each([
    ["{{\u00A0a }}", "plain spaces"],
    ["{{ größe }}", "A to Z"],
    ["“Quoted” {{ 'é' + }}", "{% raw %}"],
    ["{{ a | center(9) }}", "MiniJinja lacks"],
  ])("the remedy for %s speaks of %s", async (body, words) => {
    await expect(render("optional_variables: [a]", body)).rejects.toMatchObject({
      suggestion: expect.stringContaining(words),
    });
  });
});

describe("the sandbox", () => {
  const hostile = (body: string) => render("optional_variables: [a]", body);
  const doubling = (times: number) =>
    `{% set ns = namespace(s="x" * 16) %}{% for i in range(${times}) %}{% set ns.s = ns.s ~ ns.s %}{% endfor %}`;

  test("stops a template that loops", async () => {
    const loop = "{% for i in range(9999) %}{% for j in range(9999) %}{% endfor %}{% endfor %}";
    await expect(hostile(loop)).rejects.toMatchObject({
      kind: "policy",
      message: expect.stringMatching(/too long/),
    });
  });

  test("stops, by the clock, a template that is slow in few steps and a schema whose pattern backtracks", async () => {
    const impatient = new Sandbox(300);
    const template = `${doubling(16)}{% for i in range(9999) %}{% set x = ns.s | title %}{% endfor %}`;
    const jobs = [
      { kind: "render", template, values: {} },
      { kind: "validate", schema: { pattern: "^(a+)+$" }, value: `${"a".repeat(60)}!` },
    ] as const;
    for (const job of jobs) expect(await impatient.run(job)).toEqual({ ok: false, reason: "time" });
  });

  test("stops one that wants a gigabyte, and then renders the next", async () => {
    await expect(hostile(doubling(26))).rejects.toMatchObject({
      code: "TEMPLATE_LIMIT_EXCEEDED",
      message: expect.stringMatching(/too much memory/),
    });
    expect((await hostile(`${doubling(16)}{{ ns.s | length }}`)).system).toBe("1048576");
  });

  test("gives a template no files and no JavaScript", async () => {
    await expect(hostile('{% include "p.md" %}')).rejects.toMatchObject({ code: "INVALID_TEMPLATE" });
    const { user } = await render("name: P", "[{{ a.constructor }}{{ process }}]", { variables: { a: {} } });
    expect(user).toBe("[]");
  });
});
