import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readInput, readSectionsFile, readVariables } from "../../../../libs/catalog/runs/index.ts";
import { fitParts, paragraphsOf, toLines } from "../../../../libs/catalog/runs/parts.ts";
import { placeSections } from "../../../../libs/catalog/runs/sections-file.ts";
import { estimatePiece } from "../../../../libs/models/index.ts";
import { inputOf, sourceOf } from "./support.ts";

describe("an input", () => {
  test("is parted from its front matter", async () => {
    expect(await inputOf("\uFEFF---\r\ntitle: Café\r\n---\r\nText")).toMatchObject({
      text: "Text",
      firstLine: 4,
      metadata: { title: "Café" },
    });
  });

  test.each([
    ["in.md", "---\nA scene between two rules.\n---\nMore"],
    ["in.md", "---\nAda: hello\nand so on"],
    ["in.yaml", "---\nkind: One\n---\nkind: Two"],
  ])("keeps what only looks like front matter: %s %j", async (name, text) => {
    expect(await inputOf(text, name)).toMatchObject({ text, metadata: {} });
  });

  test("in a legacy encoding is read, with a warning", async () => {
    expect(await inputOf(Buffer.from("Café", "latin1"))).toMatchObject({
      text: "Café",
      warnings: [expect.stringContaining("Windows-1252")],
    });
  });

  test.each([
    ["EMPTY_INPUT", " \n"],
    ["NOT_TEXT", "%PDF\0"],
    ["INPUT_TOO_LARGE", "x".repeat(11)],
    ["INPUT_TOO_LARGE", "x".repeat(1000)],
  ])("is refused with %s", async (code, content) => {
    await expect(readInput(sourceOf("in.md", content), 10)).rejects.toMatchObject({ code });
  });
});

describe("variables", () => {
  test("come from JSON with comments, YAML and pairs, the later beating the earlier", async () => {
    const json = sourceOf("a.json", '{\n\t"a": 1, // one\n\t"b": 1, "c": 1, "id": 1234567890123456789,\n}');
    const { variables } = await readVariables([json, sourceOf("b.yaml", "b: no\nc: [2]")], ["c=x=y"]);
    expect(variables).toEqual({ a: 1, b: "no", c: "x=y", id: "1234567890123456789" });
  });

  test.each([
    ['{\n"a": }', /v.json:2: This isn't valid JSON/],
    ["[1]", /doesn't map names to values/],
  ])("are refused as %j", async (text, message) => {
    await expect(readVariables([sourceOf("v.json", text)], [])).rejects.toThrow(message);
  });
});

describe("a sections file", () => {
  async function place(sections: object[], text = "1\n2\n3\n4\n5\n6\n") {
    const input = await inputOf(text);
    const file = await readSectionsFile(sourceOf("s.json", JSON.stringify({ sections })));
    const lines = toLines(input.text, input.firstLine).map((line) => line.text);
    return placeSections(file, input, lines).map(({ start, end }) => lines.slice(start, end).join(""));
  }
  const range = (start_line: unknown, end_line?: number) => ({ start_line, end_line });

  test("may give only starts, and counts lines as an editor does", async () => {
    expect(await place([range(6), range(4)], "---\na: b\n---\nfour\nfive\nsix")).toEqual([
      "four\nfive\n",
      "six",
    ]);
  });

  test.each([
    [[range(1, 2), range(5, 6)], "lines 3-4 are in no section"],
    [[range(2)], "line 1 is in no section"],
    [[range(1, 4), range(3, 6)], "lines 3-4 are in two sections"],
    [[range(1), range(1)], "line 1 is in two sections"],
    [[range(1), range(9)], "line 9 is not within lines 1-6"],
    [[range(1, 6), range(5, 2)], "the section at line 5 ends before it starts"],
    [[range(1), range("two")], "Section 2 in s.json has no whole number as its start_line"],
    [[], "lists no sections"],
  ])("is refused for %j: %s", async (sections, message) => {
    await expect(place(sections)).rejects.toThrow(message);
  });
});

describe("splitting", () => {
  test("takes a block of code for one paragraph", () => {
    const lines = toLines("One\nmore\n\n\n```\na\n\nb\n```\n\nEnd", 1);
    expect(paragraphsOf(lines).map(({ start }) => start + 1)).toEqual([1, 5, 11]);
    const nested = toLines("```a``` inline\n\n````md\n```js\na\n\nb\n```\n~~~\n\n````\n\nEnd", 1);
    expect(paragraphsOf(nested).map(({ start }) => start + 1)).toEqual([1, 3, 13]);
  });

  test("loses nothing, and keeps every part within the budget", () => {
    const piece = fc.constantFrom(
      "word ",
      "End. ",
      "\n",
      "\n\n",
      "# Title\n",
      "```\n",
      "漢字",
      "😀",
      "x".repeat(90),
    );
    const property = fc.property(
      fc.array(piece, { maxLength: 200, size: "max" }),
      fc.integer({ min: 10, max: 80 }),
      (pieces, budget) => {
        const text = pieces.join("");
        const parts = fitParts(toLines(text, 1), budget).map((part) => part.text);
        expect(parts.join("").replaceAll(/\s/g, "")).toBe(text.replaceAll(/\s/g, ""));
        expect(parts.filter((part) => estimatePiece(part) > budget || !part.isWellFormed())).toEqual([]);
      },
    );
    fc.assert(property, { seed: 7, numRuns: 150 });
  });
});
