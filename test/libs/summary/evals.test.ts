import { readdirSync, symlinkSync } from "node:fs";
import { zipSync } from "fflate";
import { afterAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../../libs/base/installation.ts";
import { modelSection } from "../../../libs/config/index.ts";
import { type AnswerCache, folderCache, openModels } from "../../../libs/models/index.ts";
import { withoutEvals } from "../../../libs/prompts/index.ts";
import { openSource } from "../../../libs/sources/index.ts";
import { repositoryCompiler, selectPrompts } from "../../../libs/sources/repository/index.ts";
import { runEvals } from "../../../libs/summary/evals/index.ts";
import { loadSuite } from "../../../libs/summary/evals/suite/index.ts";
import { startModel } from "../../stand-ins/model/index.ts";
import { tempFolder } from "../../support/binary.ts";

const model = await startModel();
beforeEach(() => model.reset());
afterAll(() => model.close());

const CHAT = "[2025-03-20 09:41] heron: I am still waiting for my refund of order_7.";
const ANSWER = "## Waiting\n- **Heron** is waiting for a refund of order_7. [m1]\n- Nobody else spoke.";

const repository = (assertions: string, transcript = "evals/chat.txt", more = {}) =>
  tempFolder({
    "channels/help/system.md": "Say who waits.",
    "evals/chat.txt": CHAT,
    "evals/a.yaml": `defaultTest: { context: { channel: help } }\ntests:\n  - transcript: ${transcript}\n    assert: [${assertions}]`,
    ...more,
  });

const suiteIn = (folder: string) =>
  loadSuite(async (select) => (await openSource(folder, { select }).read()).files);

async function run(folder: string, env: Record<string, string> = model.env, cache?: AnswerCache) {
  const models = openModels({ settings: modelSection.read({ ...env, GUILDBRIEF_MODEL_RETRIES: "0" }) });
  onTestFinished(() => models.close());
  const { compiled } = await repositoryCompiler({})(
    await openSource(folder, { select: selectPrompts }).read(),
  );
  const suite = await suiteIn(folder);
  expect(suite.problems).toEqual([]);
  return (await runEvals(suite, { snapshot: compiled.ok ? compiled.snapshot : undefined, models, cache }))
    .tests[0]!;
}

test.each([
  ["route", "channels/help/system.md", "system/default.md"],
  ["contains", "Heron is waiting", "heron"],
  ["contains", "order_7", "41"],
  ["icontains", "HERON", "otter"],
  ["contains-any", "[otter, refund]", "[otter, maple]"],
  ["contains-all", "[Heron, refund]", "[Heron, maple]"],
  ["starts-with", "'## Waiting'", "Heron"],
  ["regex", "'order_\\d'", "'^refund'"],
  ["max-words", "12", "11"],
  ["cost", "1", "0"],
  ["cited", "0.5", "0.51"],
])("%s holds for %s and not for %s, and not- reverses it", async (type, right, wrong) => {
  model.next(ANSWER);
  const written = [type, `not-${type}`].flatMap((each) =>
    [right, wrong].map((value) => `{ type: ${each}, value: ${value} }`),
  );
  const { assertions } = await run(repository(written.join(", ")));
  expect(assertions.map(({ status }) => status)).toEqual(["passed", "failed", "failed", "passed"]);
});

test.each([
  ['```json\n{"reason": "It does.", "pass": true}\n```', "failed"],
  ['{"pass": false}', "passed"],
  ['{"pass": "false"}', "error"],
  ["I would not say that it passes.", "error"],
])("a judge's %j makes not-llm-rubric %s", async (verdict, status) => {
  model.next(ANSWER, verdict);
  const result = await run(repository("{ type: not-llm-rubric, value: Is rude }"));
  expect([result.assertions[0]?.status, result.status]).toEqual([
    status,
    status === "passed" ? status : "failed",
  ]);
});

test("a pattern that never ends fails its test, even under not-", async () => {
  model.next(`${"a".repeat(60)}!`);
  const result = await run(repository("{ type: not-regex, value: '^(a+)+$' }"));
  expect(result).toMatchObject({ status: "failed", assertions: [{ status: "error" }] });
});

test("a cached summary costs what it would without the cache", async () => {
  const [folder, cache] = [repository("{ type: cost, threshold: 0 }"), folderCache(tempFolder())];
  await run(folder, model.env, cache);
  expect([(await run(folder, model.env, cache)).status, model.requests.length]).toEqual(["failed", 1]);
});

test("the extractive engine never answers for a model that is down", async () => {
  model.next({ fault: "overloaded" });
  expect((await run(repository("{ type: icontains, value: heron }"))).status).toBe("interrupted");
});

test.each(readdirSync(packagePath("examples")).filter((name) => !name.includes(".")))(
  "with no model, the %s template's route passes and the rest is skipped",
  async (name) => {
    const { assertions } = await run(packagePath("examples", name), {});
    expect(assertions.map(({ status }) => status)).toEqual(["passed", "skipped", "skipped"]);
  },
);

test.each([
  ["{ type: icontain, value: a }", "evals/chat.txt", "Did you mean icontains?"],
  ["{ type: contains }", "evals/chat.txt", "needs some text"],
  ["{ type: cited, value: 80 }", "evals/chat.txt", "from 0 to 1"],
  ["{ type: regex, value: '(' }", "evals/chat.txt", "is invalid"],
  ["", "evals/chat.txt", "asserts nothing"],
  ["{ type: contains, value: a }", "evals/../chat.txt", "under evals/"],
  ["{ type: contains, value: a }", "evals/link.txt", "symbolic link"],
  ["{ type: contains, value: a }", "evals/linked/chat.txt", "doesn't exist"],
  ["{ type: contains, value: a }", "evals/big.zip", "over 5 MB"],
])("[%s] on %s is refused: %s", async (assertion, transcript, words) => {
  const big =
    transcript.endsWith(".zip") &&
    zipSync({ "a.txt": Buffer.from(CHAT.padEnd(9000).concat("\n").repeat(600)) });
  const folder = repository(assertion, transcript, { "chat.txt": CHAT, "evals/big.zip": big || "" });
  symlinkSync("../chat.txt", `${folder}/evals/link.txt`);
  symlinkSync("..", `${folder}/evals/linked`);
  expect((await suiteIn(folder)).problems.map((each) => `${each.message} ${each.suggestion}`)).toEqual([
    expect.stringContaining(words),
  ]);
});

test.each([
  ["system/default.md", ["PATH"]],
  ["evals/{channel}.md", ["PATH", "evals/help.md"]],
])("with the route %s, a snapshot keeps %j", (route, kept) => {
  const texts = {
    PATH: route,
    "evals/help.md": "A prompt",
    "evals/chat.txt": CHAT,
    "evals/a.yaml": "tests:\n  - transcript: evals/chat.txt",
  };
  const files = Object.entries(texts).map(([path, text]) => ({ path, bytes: Buffer.from(text) }));
  expect(withoutEvals(files).map(({ path }) => path)).toEqual(kept);
});
