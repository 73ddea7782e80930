import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import type { OutputFiles } from "../../../apps/vscode/src/cli/run.ts";
import { saveOutput } from "../../../apps/vscode/src/running/save-output.ts";
import { readVariables, saveVariables } from "../../../apps/vscode/src/running/variables.ts";
import { tempFolder } from "../../support/binary.ts";

const contentsOf = (folder: string) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));

const output: OutputFiles = [
  { name: "a.key.json", content: "answer" },
  { name: "a.key.json.jsonld", content: "record" },
];

test.each([
  [undefined, { "a.key.json": "mine" }],
  ["replace", { "a.key.json": "answer", "a.key.json.jsonld": "record" }],
  ["keep-both", { "a.key.json": "mine", "a.key.2.json": "answer", "a.key.2.json.jsonld": "record" }],
] as const)("a file in the way of a result is decided by the user: %s", async (decision, contents) => {
  const folder = tempFolder({ "a.key.json": "mine" });
  await saveOutput(folder, output, async () => decision);
  expect(contentsOf(folder)).toEqual(contents);
});

test("a sidecar isn't overwritten without asking either", async () => {
  const ask = vi.fn(async () => undefined);
  await saveOutput(tempFolder({ "a.key.json.jsonld": "mine" }), output, ask);
  expect(ask).toHaveBeenCalledWith("a.key.json.jsonld");
});

test("saving variables keeps the file's comments and other values", async () => {
  const text = '\uFEFF{\r\n  // For the newsletter\r\n  "terms": ["a"],\r\n  "tone": "dry",\r\n}';
  const file = join(tempFolder({ "v.jsonc": text }), "v.jsonc");
  await saveVariables(file, { target_lang: "Français", tone: undefined, context: undefined });
  expect(await readVariables(file)).toEqual({ terms: ["a"], target_lang: "Français" });
  expect(readFileSync(file, "utf8")).toContain("// For the newsletter");
});

test.each(["", "// Nothing yet\n"])("variables are saved into a file of %j", async (text) => {
  const file = join(tempFolder({ "v.jsonc": text }), "v.jsonc");
  await saveVariables(file, { audience: undefined, focus: "risks" });
  expect(await readVariables(file)).toEqual({ focus: "risks" });
  expect(readFileSync(file, "utf8")).toContain(text.trim());
});

test.each([
  ['{\n"a": }', "has a mistake on line 2"],
  ["[1]", "doesn't map names to values"],
])("a variables file of %j is refused, and left as it was", async (text, message) => {
  const folder = tempFolder({ "v.jsonc": text });
  await expect(saveVariables(join(folder, "v.jsonc"), { a: "b" })).rejects.toThrow(message);
  expect(contentsOf(folder)).toEqual({ "v.jsonc": text });
});
