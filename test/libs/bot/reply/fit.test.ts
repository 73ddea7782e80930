import fc from "fast-check";
import { expect, test } from "vitest";
import { fitMessage } from "../../../../libs/bot/reply/fit.ts";
import { parseMarkdown } from "../../../../libs/summary/markdown/parse.ts";

const FOOTER = "system/default.md at 1234567 · a model";
const LINK =
  "[twelve](https://discord.com/channels/1079907749569237093/1108134343295127592/1108134354737168434)";
const FAMILY = "👩‍👩‍👧‍👦";

function fit(body: string) {
  const message = fitMessage({
    heading: "Summary",
    body: { text: body, tree: parseMarkdown(body) },
    footer: FOOTER,
  });
  const pages = message.embeds!.map(({ description }) => description!);
  return { pages, shown: message.files ? pages.slice(0, -1) : pages, file: message.files?.[0]?.data };
}

const occurrences = (text: string, part: string) => text.split(part).length - 1;
const squeezed = (text: string) => text.replaceAll(/[\s\\*#-]/g, "");

const piece = fc.oneof(
  fc.constantFrom(LINK, "\n", "\n\n", "\n## A heading\n", "\n- ", ". ", " **bold words here** "),
  fc.nat(200).map((times) => "word ".repeat(times)),
  fc.nat(60).map((times) => FAMILY.repeat(times)),
  fc.nat(900).map((times) => "語".repeat(times)),
  fc.nat(400).map((lines) => `\n\`\`\`js\n${"let a = 1;\n\n".repeat(lines)}\`\`\`\n`),
);

test("any answer arrives whole, within the limits, with no link, code block or character cut in two", () => {
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 40, size: "max" }), (pieces) => {
      const body = `Start ${pieces.join("")}`;
      const { pages, shown, file } = fit(body);

      expect(pages.join("").length + FOOTER.length).toBeLessThanOrEqual(6000);
      expect(squeezed(file ?? shown.join(""))).toBe(squeezed(body));
      expect(squeezed(body).startsWith(squeezed(shown.join("")))).toBe(true);
      for (const page of pages) {
        expect(page.length).toBeGreaterThan(0);
        expect(page.length).toBeLessThanOrEqual(4096);
        expect(occurrences(page, "```") % 2).toBe(0);
        expect(occurrences(page, "**") % 2).toBe(0);
        expect(page.replaceAll(LINK, "").replaceAll(FAMILY, "")).not.toMatch(/[[\]()\uD800-\uDFFF]|\u200D/);
      }
    }),
    { seed: 7, numRuns: 100 },
  );
});

test("a second embed starts at a paragraph, with its heading", () => {
  const { pages, file } = fit(`${"word ".repeat(800)}\n\n## Decisions\n\n${"more ".repeat(200)}`);
  expect(pages[1]).toMatch(/^## Decisions\n\nmore/);
  expect(file).toBeUndefined();
});

test("a code block too long for any embed is left to the attachment", () => {
  const body = `\`\`\`\n${"line\n".repeat(1000)}\`\`\``;
  expect(fit(body)).toEqual({ pages: [expect.stringContaining("summary.md")], shown: [], file: body });
});
