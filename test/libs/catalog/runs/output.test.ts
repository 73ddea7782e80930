import { existsSync, linkSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import jsonld from "jsonld";
import { expect, test } from "vitest";
import { readFrontMatter } from "../../../../libs/base/text/index.ts";
import {
  checkMetadata,
  checkOutputPaths,
  fileBytes,
  readInput,
  writeOutput,
} from "../../../../libs/catalog/runs/index.ts";
import { createProvenance } from "../../../../libs/models/provenance/index.ts";
import { tempFolder } from "../../../support/binary.ts";
import { inputOf } from "./support.ts";

const options = { metadata: {}, strategy: "preserve", provenance: true } as const;

function resultOf(key: string, text: string, json?: unknown) {
  const run = { correlationId: "c", startedAt: new Date(), model: "openai/m", steps: [] };
  return {
    text,
    json,
    warnings: [],
    provenance: createProvenance({ ...run, prompt: { key, fingerprint: "sha256:0" } }),
  };
}

test("chained runs extend a history that a JSON-LD library expands, through front matter and sidecars", async () => {
  const folder = tempFolder({ "0.md": '---\nname: Talk\n"@context": http://127.0.0.1:9/context\n---\nText' });
  const steps = [
    ["0.md", "1.md", resultOf("punctuate", "Text.")],
    ["1.md", "2.json", resultOf("section", "{}", {})],
    ["2.json", "3.md", resultOf("summarize", "Short.")],
  ] as const;
  for (const [from, to, result] of steps) {
    await writeOutput(
      join(folder, to),
      result,
      await readInput(fileBytes(from, join(folder, from)), 10_000),
      options,
    );
  }

  expect(readFileSync(join(folder, "2.json"), "utf8")).toBe("{}\n");
  const { data, body } = readFrontMatter(readFileSync(join(folder, "3.md"), "utf8"));
  expect(body).toBe("\nShort.\n");
  const offline = { safe: true, documentLoader: () => Promise.reject(new Error("no network")) };
  const [expanded] = await jsonld.expand(data, offline);
  expect(expanded["https://schema.org/name"]).toEqual([{ "@value": "Talk" }]);
  const history = expanded["urn:guildbrief:processHistory"][0]["@list"];
  expect(history.map((run) => run["urn:guildbrief:prompt_key"][0]["@value"])).toEqual([
    "punctuate",
    "section",
    "summarize",
  ]);
  expect(
    await jsonld.expand(JSON.parse(readFileSync(join(folder, "2.json.jsonld"), "utf8")), offline),
  ).toHaveLength(1);
});

async function merged(strategy) {
  const path = join(tempFolder(), "out.md");
  const input = await inputOf("---\ntitle: Old\ntags: [a]\nby: { name: A }\n---\nText");
  const result = resultOf("p", "---\ntags: [b]\nby: { role: B }\n---\nNew");
  await writeOutput(path, result, input, {
    metadata: { title: "New", lang: "fr" },
    strategy,
    provenance: false,
  });
  return readFrontMatter(readFileSync(path, "utf8")).data;
}

test.each([
  ["preserve", { title: "Old", tags: ["a"], by: { name: "A" }, lang: "fr" }],
  ["update", { title: "New", tags: ["b"], by: { role: "B" }, lang: "fr" }],
  ["deep", { title: "New", tags: ["a", "b"], by: { name: "A", role: "B" }, lang: "fr" }],
])("metadata is merged by the strategy %s", async (strategy, expected) => {
  expect(await merged(strategy)).toEqual(expected);
});

test("the strategy fail names the conflicts", async () => {
  await expect(merged("fail")).rejects.toMatchObject({ details: { conflicts: ["tags", "by", "title"] } });
});

test("front matter is carried over as it was typed", async () => {
  const typed = '---\n# Mine\nversion: 1.10\nzip: 007\nanswer: "no"\n---\n\n';
  const path = join(tempFolder(), "out.md");
  await writeOutput(path, resultOf("p", "New"), await inputOf(`${typed}Old`), {
    ...options,
    provenance: false,
  });
  expect(readFileSync(path, "utf8")).toBe(`${typed}New\n`);
});

test("another format gets a sidecar, which goes when it no longer describes the file", async () => {
  const path = join(tempFolder(), "out.xml");
  expect(await writeOutput(path, resultOf("p", "<a/>"), undefined, options)).toBe(`${path}.jsonld`);
  expect(readFileSync(path, "utf8")).toBe("<a/>\n");
  await writeOutput(path, resultOf("p", "<b/>"), undefined, { ...options, provenance: false });
  expect(existsSync(`${path}.jsonld`)).toBe(false);
});

test("an output may not be an input under any name, a folder, or another output", () => {
  const folder = tempFolder({ "in.md": "Text" });
  const at = (name: string) => join(folder, name);
  symlinkSync("in.md", at("soft.md"));
  linkSync(at("in.md"), at("hard.md"));
  const check =
    (...names: string[]) =>
    () =>
      checkOutputPaths(names.map(at), [at("in.md")]);

  for (const name of ["in.md", "soft.md", "hard.md"]) expect(check(name)).toThrow(/won't be overwritten/);
  expect(check(".")).toThrow(/isn't an ordinary file/);
  expect(check("in.md/out.md")).toThrow(/isn't a folder/);
  expect(check("a.md", "a.md")).toThrow(/both be written/);
  expect(check("new/folder/out.md")).not.toThrow();
});

test("a --meta value that can't be written is known before the run", async () => {
  const input = await inputOf("---\ntitle: Old\n---\nText");
  const check = (strategy) =>
    checkMetadata(input, { metadata: { title: "New", topic: "Cats" }, strategy, provenance: true });
  expect(check("preserve")).toEqual([expect.stringContaining("has its own title")]);
  expect(check("update")).toEqual([]);
  expect(() => check("fail")).toThrow("another value for title");
});
