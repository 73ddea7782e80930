import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { text as textOf } from "node:stream/consumers";
import { afterAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { readFrontMatter } from "../../../libs/base/text/index.ts";
import { startModel } from "../../stand-ins/model/index.ts";
import { guildbrief, type RunOptions, tempFolder } from "../../support/binary.ts";
import { binaryPath, isolatedEnv } from "../../support/environment.ts";

const model = await startModel();
beforeEach(() => model.reset());
afterAll(() => model.close());

const run = (line: string, options: RunOptions = {}) =>
  guildbrief(["run", ...line.split(" ")], { env: model.env, ...options });

test("runs a prompt with its variables, and writes the result with its provenance", async () => {
  const home = tempFolder({
    "talk.md": "---\ntitle: A talk\n---\nHallo",
    "vars.json": '{"source_lang": "German", "target_lang": "Dutch"}',
  });
  model.next("Bonjour");
  const line =
    "--prompt translate --input-file talk.md --vars vars.json --var target_lang=French --output-file out.md";
  const { code, stderr, json } = await run(`${line} --max-tokens 99 --api`, { home });

  expect([code, stderr]).toEqual([0, ""]);
  expect(model.requests).toMatchObject([
    { system: expect.stringContaining("from German into French"), user: "Hallo", maxTokens: 99 },
  ]);
  const { result } = json();
  expect(json()).toMatchObject({
    status: "succeeded",
    result: { text: "Bonjour", output_file: join(home, "out.md"), latency_ms: expect.any(Number) },
    provenance: {
      backend: "anthropic",
      prompt_key: "translate",
      prompt_version: "1.0.0",
      schema_version: "1.0",
    },
  });
  expect(result.usage.total_tokens).toBe(result.usage.prompt_tokens + result.usage.completion_tokens);
  expect(result.usage.estimated_cost_usd).toBeGreaterThan(0);
  expect(readFileSync(join(home, "out.md"), "utf8")).toMatch(
    /^---\ntitle: A talk\n[^]*prompt_key: translate[^]*---\n\nBonjour\n$/,
  );
});

test("reads stdin, and streams only the answer to stdout, without its control characters", async () => {
  model.next("One\x1b[2J.", "Two.");
  const { stdout, stderr } = await run("punctuate --paragraphs --streaming", { stdin: "one\n\ntwo" });
  expect(stdout).toBe("One[2J.\n\nTwo.\n");
  // A warning comes before it once the price list has aged.
  expect(stderr).toMatch(/^anthropic\/\S+ \d+ tokens in 2 calls, \$/m);
});

test("the section prompt's result drives a run by sections", async () => {
  const home = tempFolder({ "talk.md": "Cats\npurr\nDogs\nbark" });
  const sections = [
    { title: "Cats", start_line: 1 },
    { title: "Dogs", start_line: 3 },
  ];
  model.next(JSON.stringify({ sections }));
  expect((await run("section talk.md -o s.json --api", { home })).json().result.json).toEqual({ sections });
  expect(model.requests[0]!.user).toBe("1: Cats\n2: purr\n3: Dogs\n4: bark");

  const { result } = (await run("summarize talk.md --sections s.json --dry-run --api", { home })).json();
  expect(result.calls).toMatchObject([
    { user: "Cats\npurr", system: expect.stringContaining("## Cats") },
    { user: "Dogs\nbark", start_line: 3, end_line: 4 },
  ]);
  expect(result.estimate.cost_usd).toBeGreaterThan(result.estimate.likely_cost_usd);
  expect(model.requests).toHaveLength(1);
});

test("a call that only the high count of its tokens puts in a dearer tier is likely to cost the base rate", async () => {
  // About 95,000 tokens, and the dearer tier starts at 100,000.
  const home = tempFolder({ "long.md": "Ada (09:15) merged PR #4821, and Bo tested it.\n".repeat(8000) });
  const env = { ...model.env, GUILDBRIEF_MODEL_PRICES: undefined };
  const { estimate } = (await run("summarize long.md --dry-run --api", { home, env })).json().result;
  expect(estimate.input_tokens).toBeGreaterThan(100_000);
  expect(estimate.likely_cost_usd).toBeCloseTo((100_000 * 0.1 + estimate.output_tokens * 0.5) / 1e6, 9);
  expect(estimate.cost_usd).toBeGreaterThan(estimate.likely_cost_usd * 4);
});

test("a broken contract is exit 4, keeps the raw answer and the old file, and is no checkpoint", async () => {
  const home = tempFolder({ "in.md": "Text", "s.json": "old" });
  model.next('{"sections": []}');
  const { code, json } = await run("section in.md -o s.json --api", { home });
  expect(code).toBe(4);
  expect(json().diagnostics).toMatchObject({
    error_type: "FormatError",
    violations: [{ path: "/sections" }],
  });
  expect(readFileSync(json().diagnostics.raw_answer_file, "utf8")).toBe('{"sections": []}');
  expect(readFileSync(join(home, "s.json"), "utf8")).toBe("old");
  expect(readdirSync(join(home, ".cache/guildbrief"))).not.toContain("answers");
});

test("with several inputs, one failure leaves the others' files", async () => {
  const home = tempFolder({ "a.md": "A", "b.txt": "B" });
  model.next({ text: "No.", stop: "refusal" }, "Done.");
  const { code, json } = await run("punctuate a.md b.txt --output-dir out --api", { home });
  expect(code).toBe(3);
  expect(json().results.map(({ input, status }) => `${input} ${status}`)).toEqual([
    "a.md failed",
    "b.txt succeeded",
  ]);
  expect(readdirSync(join(home, "out"))).toEqual(["b.punctuate.txt"]);
});

const MISSING_SCHEMA =
  "---\nrequired_variables: [a]\noutput_contract: { mode: json, schema_ref: a.b.v1 }\n---\n{{ a }}";

test.each([
  ["p in.md --prompts .", 5, "MISSING_REQUIRED_VARIABLE"],
  ["p in.md --prompts . --var a=1", 5, "SCHEMA_NOT_FOUND"],
  ["summarize in.md -o ./in.md", 5, "OUTPUT_IS_INPUT"],
  ["summarize in.md -o --dry-run", 5, "INVALID_ARGUMENTS"],
  ["summarize in.md -o out/", 5, "INVALID_ARGUMENTS"],
  ["summarize in.md --temperature 3", 5, "INVALID_VALUE"],
  ["summarize in.md --max-dollars 0.00001", 1, "BUDGET_EXCEEDED"],
])("%s is refused before any call", async (line, exitCode, errorCode) => {
  const { code, json } = await run(`${line} --api`, {
    home: tempFolder({ "in.md": "Text", "p.md": MISSING_SCHEMA }),
  });
  expect([code, json().diagnostics.error_code]).toEqual([exitCode, errorCode]);
  expect(model.requests).toEqual([]);
});

test("a model that can't be reached is exit 2", async () => {
  model.next({ fault: "reset" });
  const env = { ...model.env, GUILDBRIEF_MODEL_RETRIES: "0" };
  const { code, json } = await run("summarize --api", { env, stdin: "Text" });
  expect([code, json().diagnostics.error_type]).toEqual([2, "TransportError"]);
});

test("without a model, a dry run works and a run says what to set", async () => {
  const options = { env: { OPENAI_BASE_URL: undefined }, stdin: "Ignored" };
  const dry = await run("summarize --var input_text=Given --dry-run", options);
  expect(dry.stdout).toMatch(/User message\nGiven\n[^]*at most \$/);
  expect(await run("summarize", options)).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("ANTHROPIC_API_KEY"),
  });
});

test("with a key but the extractive engine chosen, it doesn't ask for a key", async () => {
  const env = { ...model.env, GUILDBRIEF_MODEL: "extractive" };
  expect((await run("summarize", { env, stdin: "Text" })).stderr).toContain("Give --model anthropic/");
});

test("SIGTERM cancels a run, after progress in JSON lines, and writes no file", async () => {
  const home = tempFolder({ "in.md": "Text" });
  model.next({ fault: "hang" });
  const args = [binaryPath, ..."run summarize in.md -o out.md --api --progress".split(" ")];
  const child = spawn(process.execPath, args, { cwd: home, env: { ...isolatedEnv(home), ...model.env } });
  onTestFinished(() => void child.kill("SIGKILL"));
  const ended = Promise.all([textOf(child.stdout), textOf(child.stderr), once(child, "close")]);
  await expect.poll(() => model.requests.length).toBe(1);
  child.kill("SIGTERM");

  const [stdout, stderr, [code]] = await ended;
  expect([code, JSON.parse(stdout).diagnostics.error_code]).toEqual([143, "CANCELLED"]);
  expect(JSON.parse(stderr)).toEqual({ event: "progress", done: 0, total: 1, input: "in.md" });
  expect(readdirSync(home)).not.toContain("out.md");
});

test("reasoning reaches neither a JSON contract nor an output file", async () => {
  const home = tempFolder({ "talk.md": "Cats\npurr" });
  const sections = [{ title: "Cats", start_line: 1 }];
  model.next(`Perhaps {"sections": []}?\n</think>\n${JSON.stringify({ sections })}`);
  expect((await run("section talk.md -o s.json --api", { home })).json().result.json).toEqual({ sections });
  expect(readFileSync(join(home, "s.json"), "utf8")).not.toContain("Perhaps");
});

test("splits anew for a limit that the provider states, with the prompt's reasoning effort", async () => {
  const groq = await startModel({ flavor: "groq", tokensPerMinute: 6000 });
  onTestFinished(() => groq.close());
  groq.always("<think>Hm.</think>Done.");
  const home = tempFolder({ ".guildbrief/prompts/tidy.md": "---\nreasoning_effort: high\n---\nTidy this." });
  const env = { ...groq.openaiEnv, GUILDBRIEF_CONTEXT_TOKENS: "128000" };
  const stdin = Array.from({ length: 2000 }, (_, index) => `A line, ${index}.\n`).join("");
  const { stdout } = await run("tidy --model openai/openai/gpt-oss-20b --streaming", { home, env, stdin });
  const [refused, ...taken] = groq.requests;
  expect(refused).toMatchObject({ status: 413, body: { reasoning_effort: "high" } });
  expect(taken.flatMap(({ user }) => user.match(/A line/g))).toHaveLength(2000);
  expect(stdout).toBe(`${taken.map(() => "Done.").join("\n\n")}\n`);
});

test("a second run replaces what the first said of its stage, and both stay in the history", async () => {
  const home = tempFolder({ "0.md": '---\n"@id": urn:talk\nprocessingStage: raw\n---\nHallo' });
  const glossary = "x".repeat(201);
  await run("translate 0.md --var target_lang=fr --meta processingStage=draft --meta @id=urn:fr -o 1.md", {
    home,
  });
  await run(`translate 1.md --var target_lang=es --var glossary=${glossary} --merge fail -o 2.md`, { home });
  expect(readFrontMatter(readFileSync(join(home, "2.md"), "utf8")).data).toMatchObject({
    targetLanguage: "es",
    processingStage: "translate",
    basedOn: { "@id": "urn:fr" },
    processHistory: [
      {
        source_id: "urn:talk",
        processingStage: "draft",
        variables: { target_lang: "fr" },
        merge_strategy: "preserve",
      },
      {
        variables: { target_lang: "es", glossary: expect.stringMatching(/^sha256:/) },
        merge_strategy: "fail",
      },
    ],
  });
});

test("context_lines shows the lines around each section, and the flag beats it", async () => {
  const home = tempFolder({ "p/a.md": "---\ncontext_lines: 2\n---\nGo.", "in.md": "a\n\nb\n\nc\n\nd" });
  const calls = async (flags: string) =>
    (await run(`a in.md --prompts p --paragraphs --dry-run ${flags}`, { home })).json().result.calls;
  expect((await calls("--api"))[2]).toMatchObject({
    system: expect.stringContaining("only there to be read"),
    user: "<context_before>\na\nb\n</context_before>\n\nc\n\n<context_after>\nd\n</context_after>",
  });
  expect((await calls("--api --context-lines 0"))[2]).toMatchObject({ system: "Go.", user: "c" });
});

test("a model below the min_context_window of a prompt in --workspace-root isn't called", async () => {
  const home = tempFolder({ "w/.guildbrief/prompts/a.md": "---\nmin_context_window: 90000000\n---\nGo." });
  const { code, json } = await guildbrief("--workspace-root w run a --no-input --api".split(" "), {
    env: model.env,
    home,
  });
  expect([code, json().diagnostics.error_code, model.requests]).toEqual([1, "CONTEXT_TOO_SMALL", []]);
});
