import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  closest,
  decodeText,
  detectEncoding,
  parseYaml,
  readFrontMatter,
} from "../../../../libs/base/text/index.ts";
import { ALIAS_BOMB, SAVED_AS } from "../../../support/prompt-files.ts";

describe("decoding", () => {
  const text = "“Café” – 5 €\nnext line\n";

  test.each(Object.entries(SAVED_AS))("reads a file saved as %s", (name, save) => {
    expect(decodeText(save(text))).toMatchObject({ text, guessed: name === "Windows-1252" });
  });

  test("takes a stream cut inside a character for UTF-8", () => {
    expect(detectEncoding(Buffer.from("5 €").subarray(0, -1))).toBe("utf-8");
    expect(detectEncoding(SAVED_AS["Windows-1252"](text))).toBe("windows-1252");
    expect(detectEncoding(SAVED_AS["UTF-16BE"](text))).toBe("utf-16be");
  });
});

describe("YAML", () => {
  test("knows the line of each key and item, and each scalar as typed", () => {
    const yaml = parseYaml("version: 1.10\nid: 123456789012345678\nlist:\n  - a\n  - b: c\n", {
      firstLine: 10,
    });
    if (!yaml.ok) throw new Error(yaml.problem.message);
    expect(yaml.value).toEqual({ version: 1.1, id: "123456789012345678", list: ["a", { b: "c" }] });
    expect(yaml.textOf("version")).toBe("1.10");
    expect([yaml.lineOf("id"), yaml.lineOf("list", 1, "b"), yaml.lineOf("list", 9)]).toEqual([11, 14, 12]);
  });

  test("keeps the last of a repeated key, and says so", () => {
    expect(parseYaml("a: 1\na: 2")).toMatchObject({ value: { a: 2 }, warnings: [{ line: 2 }] });
  });

  test.each([
    ["an alias bomb", ALIAS_BOMB],
    ["an alias inside itself", "a: &a [*a]"],
    ["deep nesting", `${"[".repeat(100)}${"]".repeat(100)}`],
    ["too many items", `[${"a,".repeat(60_000)}]`],
    ["too long a text", `a: ${"x".repeat(2 ** 20)}`],
  ])("refuses %s", (_, text) => {
    expect(parseYaml(text)).toMatchObject({ ok: false, reason: "too-large" });
  });

  test("survives nesting deeper than the stack", () => {
    expect(parseYaml("[".repeat(20_000)).ok).toBe(false);
    expect(parseYaml(`${"- ".repeat(12_000)}a\nb: c`).ok).toBe(false);
  });
});

describe("front matter", () => {
  test("is read from a file with a BOM and CRLF", () => {
    const { text } = decodeText(Buffer.from("\uFEFF---\r\nmodel: a\r\n---\r\nBody\r\n"));
    expect(readFrontMatter(text)).toMatchObject({
      data: { model: "a" },
      body: "Body\n",
      bodyLine: 4,
      problems: [],
    });
  });

  test.each([
    ["Examples: one"],
    ["[draft] the plan"],
    ["@someone's notes"],
    ['"Quoted" and more'],
    ["{channel} digest"],
  ])("reads the value %s as plain text, with a warning on its line", (description) => {
    expect(
      readFrontMatter(`---\nauthor: Ann\ndescription: ${description}\ntags: [a]\n---\nBody`),
    ).toMatchObject({
      data: { author: "Ann", description, tags: ["a"] },
      body: "Body",
      problems: [{ line: 3 }],
    });
  });

  test.each([
    ["badly indented", "---\na:\n    b: 1\n  c: 2\n---\nBody"],
    ["not a map", "---\njust words\n---\nBody"],
    ["never closed", "---\nmodel: a\ntags:\n  - b\nBody"],
    ["an alias bomb", `---\n${ALIAS_BOMB}\n---\nBody`],
  ])("stays out of the body when it is %s", (_, text) => {
    expect(readFrontMatter(text)).toMatchObject({ body: "Body", problems: [expect.anything()] });
  });

  test.each(["No front matter\n---\na: b\n---\n", "---\nA rule, and then text.\n", "----\na: b\n----\n", ""])(
    "is not seen in %j",
    (text) =>
      expect(readFrontMatter(text)).toMatchObject({ data: {}, body: text, bodyLine: 1, problems: [] }),
  );

  test("always leaves the end of the text as the body, on the line it names", () => {
    const piece = fc.constantFrom("---", "\n", "a: ", "b", " ", "[", '"', "- ", "*x", "&x ", "...", ":", "|");
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 30, size: "max" }), (pieces) => {
        const text = `---\n${pieces.join("")}`;
        const { body, bodyLine } = readFrontMatter(text);
        expect(text.endsWith(body)).toBe(true);
        expect(bodyLine).toBe(text.split("\n").length - body.split("\n").length + 1);
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});

test("suggests the nearest word, and none that is far off", () => {
  expect(closest("Chanel", ["category", "channels", "channel"])).toBe("channel");
  expect(closest("topic", ["type", "role"])).toBeUndefined();
});
