import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../../support/binary.ts";
import { catalogIn, catalogOf, promptFile } from "./support.ts";

const withContract = (ref: string) =>
  promptFile(`output_contract:\n  mode: json\n  schema_ref: ${ref}`, "Answer.");
const titled = (title: string) => JSON.stringify({ title });
const named = (name: string) => `schemas/prompt-contracts/a/${name}/v1.schema.json`;

test("a schema is found in the catalog, workspace, user or built-in layer, in that order, or by its path", async () => {
  const refs = ["a.one.v1", "a.two.v1", "a.three.v1", "guildbrief.sections.v1", "./out.json"];
  const home = tempFolder({
    ...Object.fromEntries(refs.map((ref, index) => [`catalog/in/${index}.md`, withContract(ref)])),
    "catalog/in/out.json": titled("beside"),
    [`catalog/${named("one")}`]: titled("catalog"),
    [`project/.guildbrief/${named("one")}`]: titled("workspace"),
    [`project/.guildbrief/${named("two")}`]: titled("workspace"),
    [`.config/guildbrief/${named("two")}`]: titled("user"),
    [`.config/guildbrief/${named("three")}`]: titled("user"),
  });
  const catalog = await catalogIn(home, { cwd: join(home, "project"), location: "../catalog" });
  const contracts = await Promise.all(
    (await catalog.load()).prompts.map((prompt) => catalog.contractOf(prompt)),
  );
  expect(contracts.map((contract) => contract?.schema?.title)).toEqual([
    "catalog",
    "workspace",
    "user",
    "The sections of a text",
    "beside",
  ]);
});

test("an answer is held to draft 2020-12", async () => {
  const schema = { type: "array", prefixItems: [{ type: "string", format: "date" }], items: false };
  const { catalog, prompts } = await catalogOf({
    "p.md": withContract("s.json"),
    "s.json": JSON.stringify(schema),
  });
  const contract = (await catalog.contractOf(prompts[0]!))!;

  expect(await contract.check('```json\n["2026-01-02"]\n```')).toMatchObject({
    ok: true,
    value: ["2026-01-02"],
  });
  expect(await contract.check('["soon"]')).toMatchObject({ reason: "schema", violations: [{ path: "/0" }] });
  expect(await contract.check('["2026-01-02", 1]')).toMatchObject({ reason: "schema" });
  expect(await contract.check("Here you are!")).toMatchObject({ reason: "not-json" });
});

test("a check finds what would otherwise only show in a run", async () => {
  const home = tempFolder({
    "outside.json": "{}",
    "c/escape.md": withContract("../outside.json"),
    "c/filter.md": promptFile("required_variables: [a]", "{{ a | shout }}"),
    "c/invalid.md": withContract("invalid.json"),
    "c/invalid.json": '{"type": "text"}',
    "c/missing.md": withContract("a.b.v1"),
    "c/plain.md": "Just {{ text.",
    "c/syntax.md": promptFile("optional_variables: [tone]", "{{ tnoe }}\n{% if tone %}"),
  });
  const { problems } = await (await catalogIn(home, { location: "c" })).check();
  expect(
    problems.map(({ severity, file, line, message }) => `${severity} ${file}:${line} ${message}`),
  ).toEqual([
    'error escape.md:4 The schema "../outside.json" can\'t be found.',
    expect.stringMatching(/^error filter.md:4 .*unknown filter/),
    expect.stringMatching(/^error invalid.md:4 The schema "invalid.json" is not valid/),
    'error missing.md:4 The schema "a.b.v1" can\'t be found.',
    expect.stringMatching(/^warning syntax.md:4 The variable tnoe isn't declared/),
    expect.stringMatching(/^error syntax.md:5 .*syntax error/),
  ]);
});

test("the built-in prompts have no problems, and use what they are given", async () => {
  const catalog = await catalogIn(tempFolder());
  const { prompts, problems } = await catalog.check();
  expect(prompts.map(({ key }) => key)).toEqual(["punctuate", "section", "summarize", "translate"]);
  expect(problems).toEqual([]);

  const variables = { source_lang: "German", target_lang: "French", glossary: { guild: "guilde" } };
  const { system } = await catalog.render(await catalog.find("translate"), { variables, input: "Hallo" });
  expect(system).toContain("from German into French.");
  expect(system).toContain("\n  - guild: guilde\n");
});
