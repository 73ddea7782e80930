import fc from "fast-check";
import MarkdownIt from "markdown-it";
import { describe, expect, test } from "vitest";
import { fitMessage } from "../../../libs/bot/reply/fit.ts";
import { toRequest } from "../../../libs/discord/outgoing.ts";
import { checkAnswer, finishAnswer } from "../../../libs/summary/answer/finish.ts";
import { asReadableText } from "../../../libs/summary/answer/json.ts";
import { Conversation } from "../../../libs/summary/conversation.ts";
import { applyDraft, blankMessage } from "../../stand-ins/discord/sent-message.ts";
import { chatter, link, transcriptOf } from "./support.ts";

const KNOWN = "https://example.com/a_b_";
const conversation = new Conversation(transcriptOf([...chatter(5), `See ${KNOWN}c`]));

function shown(answer: string) {
  const origin = { prompts: [], channels: [], isQuoted: true };
  const body = finishAnswer(checkAnswer(asReadableText(answer), conversation, origin));
  const message = fitMessage({ heading: "Summary for <@1>", body, footer: "model" });
  const pages = message.embeds!.map(({ description }) => description!);
  return { ...body, message, pages, discord: pages.join("\n"), isAttached: Boolean(message.files) };
}

describe("an answer in a fence", () => {
  const body = `- Agreed ${link(1, 1)}`;
  test.each([
    ["Here is the summary:\n```\n- Agreed [m1]\n```", `Here is the summary:\n\n${body}`],
    ["Here is the summary: ```md\n- Agreed [m1]```", `Here is the summary:\n\n${body}`],
    ["```markdown\r\n- Agreed [m1]\r\n```\r\nHope this helps!", `${body}\n\nHope this helps!`],
    ["```markdown\n- Agreed [m1]\n\n```sh\nls [m2]\n```\n```", `${body}\n\n\`\`\`sh\nls [m2]\n\`\`\``],
    ["```\n- Agreed [m1]\n\n```\nls\n```\n\nDone\n```", `${body}\n\n\`\`\`\nls\n\`\`\`\n\nDone`],
    ["````text\n- Agreed [m1]\n\n```\nls\n```\n````", `${body}\n\n\`\`\`\nls\n\`\`\``],
    ["~~~\n- Agreed [m1]\n~~~", body],
    ["```markdown\n- Agreed [m1]", body],
  ])("is unwrapped: %j", (answer, text) => expect(shown(answer).text).toBe(text));

  test.each([
    "Run this [m1]\n```\nls [m2]\n```",
    "```\nls\n```\nfailed [m1]\n```\npwd\n```",
    "Run:\n```\nls\n```",
  ])("is told from code: %j", (answer) =>
    expect(shown(answer).text).toBe(answer.replace("[m1]", link(1, 1))),
  );
});

test.each([
  ["[m1\u2011m3]", `${link(1, 1)}–${link(2, 3)}`],
  ["[m1\u202F−\u202Fm3]", `${link(1, 1)}–${link(2, 3)}`],
  ["[m1 bis m3]", `${link(1, 1)}–${link(2, 3)}`],
  ...["[m1,\u00A0m2]", "[m1；m2]", "[m1 und m2]", "[m1和m2]", "[m1 и m2]", "[m1] （m2）"].map((list) => [
    list,
    `${link(1, 1)} ${link(2, 2)}`,
  ]),
  ...["【m3†L1-L2】", "［m3］", "（m3）", "[\u00A0m3\u00A0]", "[m3](#m3)"].map((one) => [one, link(1, 3)]),
  ["**[m3]**", `**${link(1, 3)}**`],
  ["MacBook（M1） [M1 Pro 14]", "MacBook（M1） [M1 Pro 14]"],
])("the citation %s", (written, text) => expect(shown(`Agreed ${written}`).text).toBe(`Agreed ${text}`));

test("a table is a labelled list in Discord, and stays a table in a file", () => {
  const table = "| Task | Owner |\n| :-- | --- |\n| Docs<br>Tests [m2] | `a \\| b` |\n| Ship |  | late |";
  const { discord, text } = shown(table);
  expect(discord).toBe(
    `- **Task:** Docs\n  Tests ${link(1, 2)} · **Owner:** \`a | b\`\n- **Task:** Ship · **Owner:** – · late`,
  );
  expect(text).toBe(
    `| Task | Owner |  |\n| :-- | --- | --- |\n| Docs<br>Tests ${link(1, 2)} | \`a \\| b\` |\n| Ship |  | late |`,
  );
});

test.each([
  ["### Three\n#### Four **bold**\n###### Six", "### Three\n**Four bold**\n**Six**"],
  [String.raw`A $\rightarrow$ B \(\leq\) C, $x \times 2$, $$\frac{a+b}{2}$$`, "A → B ≤ C, x × 2, (a+b)/2"],
  [String.raw`$5 $\to$ $10`, "$5 → $10"],
  ["One<br>two<BR />three", "One\ntwo\nthree"],
  ["Above\n\n---\nBelow", "Above\n\nBelow"],
  ["Above\n---\nBelow", "Above\nBelow"],
  ["- [ ] Open\n- [x] Done", "- ☐ Open\n- ☑ Done"],
  ["> > Deep", "> Deep"],
])("Discord is given what it can show: %j", (answer, text) => expect(shown(answer).discord).toBe(text));

test.each([
  "From $5 to $10, or ~$20",
  "- Item\n**Next topic**\n1. One\n3. Three\n   - Inner",
  "__init__.py, snake_case, ||hidden||, <@1> at <t:1:R>, C:\\Users",
  "-# Small print\n> Quoted\nNot quoted",
  `${KNOWN}c`,
])("Discord is given %j as it is", (answer) => expect(shown(answer).discord).toBe(answer));

test("points are counted, and headings are not", () => {
  const answer =
    "## Head\n**Topic**\nNext:\n- One [m1]. Two. [m2] Three\n- Four [m9]\n\n| A |\n| - |\n| b [m1] |";
  expect(shown(answer).points).toEqual({ total: 5, supported: 3, flagged: 1 });
});

test.each(["> ", "- ", "**", "[", "[a](", "||", "![", "[m1 m2 ", "| a ", "$\\("])(
  "any depth of %j is read",
  (mark) => {
    const closers = mark === "**" ? mark.repeat(5000) : "";
    expect(shown(`${mark.repeat(5000)}word${closers}`).text).toContain("word");
  },
);

test("any Markdown keeps its words and Discord's limits, pings nobody, and has no live link that was made up", () => {
  const marks = [
    ..."* ** _ __ ~~ || ` `` [ ] ( ) ]( ![ < > \\ | ! : / . &#58; &#10; &lt; $ <br> [m1] [m99] @everyone @here <@2> <@&3>".split(
      " ",
    ),
    ...["", "\n", "- ", "  - ", "1. ", "> ", "# ", "##### ", "    ", "---\n", "- [x] ", "[1]: "].map(
      (m) => `\n${m}`,
    ),
    "\n```\n",
    "\n~~~\n",
    "```",
    "\n| a | b |\n|---|---|\n| ",
    " ",
    " ",
    `${KNOWN}c`,
    "https://",
    "evil.test",
    "https://evil.test/x",
    "[x](https://evil.test)",
    "<https://evil.test>",
    "www.evil.test",
    "](//evil.test)",
    '<a href="//evil.test">',
    "[x](javascript:evil)",
    "[]()",
    "long text ".repeat(150),
    "long text ".repeat(400),
  ];
  const reader = new MarkdownIt({ html: true });
  reader.validateLink = () => true;
  /** Where another reader finds links, or addresses that Discord would link. */
  const liveIn = (markdown: string) =>
    reader
      .parse(markdown, {})
      .flatMap((block) => block.children ?? (block.type === "html_block" ? [block] : []))
      .flatMap(({ type, content, attrs }) =>
        type === "code_inline"
          ? []
          : type.startsWith("html") && content !== "<br>"
            ? content
            : (attrs?.[0]?.[1] ?? content.match(/(?:https:\/\/|\bwww\.)\S+/g) ?? []),
      );

  const pieces = fc.array(fc.option(fc.constantFrom(...marks), { freq: 4 }), { maxLength: 40, size: "max" });
  fc.assert(
    fc.property(pieces, (chosen) => {
      const answer = `Start ${chosen.map((mark, index) => mark ?? `w${index}z`).join("")}`;
      const { text, message, pages, discord, isAttached } = shown(answer);

      for (const word of answer.match(/w\d+z/g) ?? []) {
        expect(text).toContain(word);
        expect(isAttached ? text : discord).toContain(word);
      }
      for (const address of [text, ...pages].flatMap(liveIn))
        expect(address).toMatch(
          /^https:\/\/(?:discord\.com\/channels\/1\/2\/1|example\.com\/a_b_c\/?[.,:!)]*)$/,
        );
      // The stand-in throws at a message that Discord would refuse.
      const draft = { body: toRequest(message).body as object, files: [] };
      expect(applyDraft(blankMessage("1"), draft, "channel").pinged).toEqual([]);
      expect(pages.join("").length).toBeLessThanOrEqual(6000 - "model".length);
      for (const page of pages) expect(page.trim().length > 0 && page.length <= 4096).toBe(true);
    }),
    { seed: 12, numRuns: 500 },
  );
});
