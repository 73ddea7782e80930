import { afterAll, beforeEach, expect, test } from "vitest";
import { renderPrompt } from "../../../../libs/catalog/render.ts";
import { executeRun, openModelFor, planRun } from "../../../../libs/catalog/runs/index.ts";
import { Sandbox } from "../../../../libs/catalog/sandbox/index.ts";
import { folderCache } from "../../../../libs/models/index.ts";
import { startModel } from "../../../stand-ins/model/index.ts";
import { tempFolder } from "../../../support/binary.ts";
import { catalogOf, promptFile } from "../support.ts";
import { inputOf } from "./support.ts";

const model = await startModel({ contextTokens: 2048 });
const sandbox = new Sandbox();
const env = { ...model.env, GUILDBRIEF_CONTEXT_TOKENS: "2048", GUILDBRIEF_MODEL_RETRIES: "0" };
beforeEach(() => model.reset());
afterAll(() => {
  sandbox.close();
  return model.close();
});

const paragraphs = Array.from(
  { length: 60 },
  (_, index) => `Paragraph ${index}. ${"Some words follow. ".repeat(10)}End.`,
);
const LONG = paragraphs.join("\n\n");

async function run(
  file: string,
  text: string,
  { by = "size", cache = undefined as any, onText = undefined as any, sectionTokens = undefined as any } = {},
) {
  const { catalog, prompts } = await catalogOf({ "p.md": file });
  const prompt = prompts[0]!;
  const chosen = await openModelFor(prompt, { maxDollars: 1 }, { env, values: {} as any });
  const task = {
    catalog: { render: (prompt, request) => renderPrompt(prompt, request, sandbox) },
    prompt,
    contract: await catalog.contractOf(prompt),
    variables: {},
    model: chosen.model,
    splitting: { by } as any,
    sectionTokens,
  };
  const { models } = chosen;
  const execution = {
    models,
    cache,
    budget: models.requestBudget(),
    concurrency: 1,
    correlationId: "c",
    onText,
  };
  return executeRun(task, await planRun(task, await inputOf(text)), execution);
}

test("a text that doesn't fit is split between paragraphs, and the answers are joined in order", async () => {
  model.always(({ user }) => user.match(/Paragraph \d+/g)!.join("\n\n"));
  const { text, sections } = await run("List them.", LONG);
  expect(text).toBe(paragraphs.map((_, index) => `Paragraph ${index}`).join("\n\n"));
  expect(model.requests.map(({ user }) => user).join("\n\n")).toBe(LONG);
  expect(sections!.length).toBeGreaterThan(1);
  expect(sections!.at(-1)).toMatchObject({ end_line: 119 });
});

test("a setting makes sections smaller than the prompt's own, and never larger", async () => {
  const count = async (sectionTokens: number) => {
    const text = paragraphs.slice(0, 4).join("\n\n");
    return (await run(promptFile("section_tokens: 150", "Do it."), text, { sectionTokens })).sections?.length;
  };
  expect([await count(100_000), await count(100)]).toEqual([2, 4]);
});

test("a template that places the input twice gets sections that still fit", async () => {
  await run("{{ input_text }} and again {{ input_text }}", LONG);
  expect(new Set(model.requests.map(({ status }) => status))).toEqual(new Set([200]));
});

test("a prompt that combines is run again on the answers, and only that is streamed", async () => {
  model.always(({ system }) => (system.includes("part") ? `Notes on ${system}` : "The whole."));
  const streamed: string[] = [];
  const file = promptFile(
    "combine: true",
    "{% if section_number %}part {{ section_number }}{% else %}all{% endif %}",
  );
  const result = await run(file, LONG, { onText: (text) => streamed.push(text) });
  expect([result.text, streamed.join("")]).toEqual(["The whole.", "The whole."]);
  expect(model.requests.at(-1)!.user).toMatch(/^Notes on part 1\n\nNotes on part 2/);
  expect(result.provenance.steps.at(-1)!.name).toBe("merge");
});

test("a run that fails midway resumes from its checkpoints", async () => {
  const options = { by: "paragraphs", cache: folderCache(tempFolder()) };
  model.next("A", "B", { fault: "overloaded" });
  await expect(run("Do it.", "a\n\nb\n\nc\n\nd", options)).rejects.toMatchObject({ kind: "provider" });

  model.reset();
  model.next("C", "D");
  expect((await run("Do it.", "a\n\nb\n\nc\n\nd", options)).text).toBe("A\n\nB\n\nC\n\nD");
  expect(model.requests.map(({ user }) => user)).toEqual(["c", "d"]);
});

test("JSON is split only on request, and then gives a list", async () => {
  const file = promptFile("output_mode: json", "Count.");
  await expect(run(file, LONG)).rejects.toMatchObject({ code: "INPUT_TOO_LONG" });
  model.next("1234567890123456789", "[2]");
  expect(await run(file, "a\n\nb", { by: "paragraphs" })).toMatchObject({
    json: [expect.any(Number), [2]],
    text: "[\n  1234567890123456789,\n  [\n    2\n  ]\n]",
  });
});

test("an answer that is cut short is marked, and an empty one is a failure", async () => {
  model.next({ text: "Half", stop: "truncated" }, " ");
  expect((await run("Do it.", "a")).warnings).toEqual([expect.stringContaining("lines 1-1 was cut short")]);
  await expect(run("Do it.", "a")).rejects.toMatchObject({ kind: "provider" });
});

test("the model is the flag's, else the intent's, the prompt's if it has a key, or the configured one", async () => {
  const values: any = {
    default_model: "anthropic/configured",
    intent_models: { fast: "anthropic/intended" },
  };
  async function choice(wishes: object, models: string) {
    const prompt = (await catalogOf({ "p.md": promptFile(`model: ${models}`, "Do it.") })).prompts[0]!;
    return (await openModelFor(prompt, { maxDollars: 1, ...wishes }, { env, values })).model.id;
  }
  expect(await choice({ model: "anthropic/flag", intent: "fast" }, "claude-own")).toBe("anthropic/flag");
  expect(await choice({ intent: "fast" }, "claude-own")).toBe("anthropic/intended");
  expect(await choice({}, "[Claude Sonnet 4, gpt-4o, claude-own]")).toBe("anthropic/claude-own");
  expect(await choice({}, "[Claude Sonnet 4, gpt-4o]")).toBe("anthropic/configured");
});

test("a prompt's max_tokens isn't held to the limit that protects a bot's operator", async () => {
  const { prompts } = await catalogOf({ "p.md": promptFile("max_tokens: 16000", "Do it.") });
  const chosen = await openModelFor(prompts[0]!, { maxDollars: 1 }, { env: model.env, values: {} as any });
  expect(chosen.model.maxOutputTokens).toBe(16_000);
});
