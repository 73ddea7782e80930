import { describe, expect, test } from "vitest";
import { summarize } from "../../../libs/summary/index.ts";
import { chatter, link, memoryCache, promptsOf, withModel } from "./support.ts";

const { model, requestFor } = await withModel();

const SAID = [
  ...chatter(8),
  "See https://example.com/docs/, and (https://en.wikipedia.org/wiki/Ink_(film)).",
];

async function shown(...answers: Parameters<typeof model.next>) {
  model.next(...answers);
  const resolution = promptsOf("Link to https://rules.example/faq if it helps.");
  const { text, notes } = await summarize({ ...requestFor(SAID), resolution });
  return { text, notes: notes.map((note) => note.code) };
}

test("a fence is taken off a section's answer, a merge's, and one from the cache", async () => {
  model.always("Here is the summary:\n```markdown\n- The release is tested [m1]\n```");
  const request = {
    ...requestFor(chatter(120), { GUILDBRIEF_CONTEXT_TOKENS: "2000" }),
    cache: memoryCache(),
  };
  const [first, again] = [await summarize(request), await summarize(request)];

  expect(first.steps.at(-1)?.name).toBe("merge");
  expect(model.requests.at(-1)?.user).toContain("- The release is tested [m1]");
  expect(model.requests.filter(({ user }) => user.includes("```"))).toEqual([]);
  expect(again.steps.every(({ cached }) => cached)).toBe(true);
  for (const { text } of [first, again])
    expect(text).toBe(`Here is the summary:\n\n- The release is tested ${link(1, 1)}`);
});

describe("citations", () => {
  test.each([
    "[m3]",
    "[M3]",
    "[[m3]]",
    "[^m3]",
    "【m3】",
    "\\[m3\\]",
    "`[m3]`",
    "(m3)",
    "[see m3]",
    "[m3](https://made.up/3)",
    "[m3, m3]",
    "[m3][m99]",
  ])("%s becomes a jump link", async (marker) => {
    expect(await shown(`Agreed ${marker}.`)).toEqual({ text: `Agreed ${link(1, 3)}.`, notes: [] });
  });

  test.each(["[m2, m5]", "[m2,5]", "[m2; m5]", "[m2 and m5]", "[m2][m5]", "[m2], [m5]", "[m2 m5]"])(
    "%s is a list",
    async (markers) => {
      expect((await shown(`Agreed ${markers}`)).text).toBe(`Agreed ${link(1, 2)} ${link(2, 5)}`);
    },
  );

  test.each(["[m2-m5]", "[m2–5]", "[m2 to m5]", "[m2]–[m5]"])("%s is a range", async (markers) => {
    expect((await shown(`Agreed ${markers}`)).text).toBe(`Agreed ${link(1, 2)}–${link(2, 5)}`);
  });

  test("a message keeps its number, and a link never becomes an image", async () => {
    expect((await shown("A [m7]. B![m2] C [m7]")).text).toBe(
      `A ${link(1, 7)}. B! ${link(2, 2)} C ${link(1, 7)}`,
    );
  });

  test("a claim with only unknown citations is flagged", async () => {
    expect(await shown("- Real [m1]\n- Invented [m0][m10]")).toEqual({
      text: `- Real ${link(1, 1)}\n- Invented ⚠️ (source not found)`,
      notes: ["unknown-citations"],
    });
  });

  test("code and units are left alone", async () => {
    const text = "Use `grid[m2]` for the area (m2)";
    expect((await shown(`${text} [m1]`)).text).toBe(`${text} ${link(1, 1)}`);
  });

  test("without ids, a citation is the message's time", async () => {
    model.next("Agreed [m2]");
    expect((await summarize(requestFor([{ id: undefined }, { id: undefined }]))).text).toBe(
      "Agreed [2025-01-01 09:01]",
    );
  });
});

describe("a bare number", () => {
  async function shownFor(answer: string, prompt = "Cite messages by number, like [3].") {
    model.next(answer);
    const request = requestFor([...chatter(7), "As the paper says [6], it works."]);
    return (await summarize({ ...request, resolution: promptsOf(prompt) })).text;
  }

  test("is a citation when the prompt asks for such", async () => {
    expect(await shownFor("Agreed [4]. Tested [2][7], then [2, 5].")).toBe(
      `Agreed ${link(1, 4)}. Tested ${link(2, 2)} ${link(3, 7)}, then ${link(2, 2)} ${link(4, 5)}.`,
    );
    expect(await shownFor('{"points": [{"text": "Agreed", "references": [4]}]}')).toContain(
      `- Agreed ${link(1, 4)}`,
    );
  });

  test.each([
    ["the prompt doesn't ask", "Agreed [4].", "Summarize."],
    ["the model counts for itself", "Agreed [1]. Tested [2]."],
    ["the model lists footnotes", "Agreed [4].\n\n[4] otter, on Monday"],
    ["it is quoted from the chat", "The paper says [6]."],
    ["it is an index, or names no message", "Read grid[4] and `a [4]` in the report [2024]."],
  ])("stays as it is when %s", async (...[, answer, prompt]) => {
    expect(await shownFor(answer, prompt)).toBe(answer);
  });

  test("stays as it is beside real markers", async () => {
    expect(await shownFor("Step [4] failed [m2]")).toBe(`Step [4] failed ${link(1, 2)}`);
  });
});

describe("links", () => {
  test.each([
    "Read https://example.com/docs.",
    "Read [the docs](https://example.com/docs/)",
    "**<https://rules.example/faq>**",
    "Awww.That was kind",
    "(https://en.wikipedia.org/wiki/Ink_(film))",
  ])("%s stays", async (text) => {
    expect(await shown(text)).toEqual({ text, notes: [] });
  });

  test.each([
    ["Go to https://evil.example/a.", "Go to `https://evil.example/a`."],
    ["https://example.com/doc is near", "`https://example.com/doc` is near"],
    ["[the docs](https://evil.example)", "the docs (`https://evil.example`)"],
    ["![x](<https://evil.example/a.png>)", "x (`https://evil.example/a.png`)"],
    ["[[1]](https://discord.com/channels/5/6/7)", "[1] (`https://discord.com/channels/5/6/7`)"],
    ["Join discord.gg/abc or [write](mailto:a@b.c)", "Join `discord.gg/abc` or write (`mailto:a@b.c`)"],
    ["A stray ` then\nhttps://evil.example", "A stray \\` then\n`https://evil.example`"],
    ["`code`https://evil.example", "`code` `https://evil.example`"],
    ["A \\https://evil.example", "A `https://evil.example`"],
  ])("%s can't be clicked", async (answer, text) => {
    expect(await shown(answer)).toEqual({ text, notes: ["unknown-links"] });
  });
});

describe("JSON", () => {
  const json = JSON.stringify({
    summary_text: "We ship on Monday [m1].",
    keyPoints: ["Tests pass", "Docs lag"],
    action_items: [{ task: "Write docs", owner: "otter", due: null, sources: ["m2", "m3"] }],
    risks: [],
  });
  const readable = [
    `**Summary text:** We ship on Monday ${link(1, 1)}.`,
    "**Key points**\n- Tests pass\n- Docs lag",
    `**Action items**\n- Write docs ${link(2, 2)} ${link(3, 3)}\n  - Owner: otter`,
    "**Risks:** none",
  ].join("\n\n");

  test.each([
    [json, readable],
    [`\`\`\`json\n${JSON.stringify(JSON.parse(json), null, 2)}\n\`\`\``, readable],
    [`Here it is:\n\`\`\`\n${json}\n\`\`\`\nAnything else?`, `Here it is:\n\n${readable}\n\nAnything else?`],
    ['Here is the summary: {"a": "b"}', "Here is the summary:\n\n**A:** b"],
    ['["One", "Two",]', "- One\n- Two"],
    ["```markdown\n**Bold**\n```", "**Bold**"],
  ])("becomes readable text: %#", async (answer, text) => {
    expect((await shown(answer)).text).toBe(text);
  });

  test("cut off at any point, it is readable and marked", async () => {
    for (let length = 22; length < json.length - 1; length += 5) {
      const cut = { text: json.slice(0, length), stop: "truncated" } as const;
      const { text, notes } = await shown(cut, cut);
      expect(text, cut.text).toMatch(/^\*\*Summary text:\*\* We s[^{}"]*$/);
      expect(text, cut.text).not.toContain("none");
      expect(notes).toEqual(["cut-short"]);
    }
  });

  test.each([
    'The setting that everyone agreed on, after a long talk about the outage and its causes, is this one:\n```json\n{"a":1}\n```',
    'They changed the config to:\n{"a":1}\nand then restarted the server, which fixed the outage.',
    "[Update] All is well",
    "[ ] Write the docs",
  ])("prose is left as it is: %#", async (text) => {
    expect((await shown(text)).text).toBe(text);
  });
});

describe("an answer that stops at the token limit", () => {
  const cut = (text: string) => ({ text, stop: "truncated" }) as const;

  test.each(["We agreed to", ""])("is asked for again, shorter: %j", async (partial) => {
    expect(await shown(cut(partial), "Done.")).toEqual({ text: "Done.", notes: [] });
    expect(model.requests[1]?.system).toMatch(/finish within \d+ words/);
  });

  test("is marked if that fails too, without half a marker or an open fence", async () => {
    expect(await shown(cut("Agreed [m1] and [m2"), cut(""))).toEqual({
      text: `Agreed ${link(1, 1)} and …`,
      notes: ["cut-short"],
    });
    expect(await shown(cut("Run:\n```sh\nnpm"), { fault: "overloaded" })).toEqual({
      text: "Run:\n```sh\nnpm …\n```",
      notes: ["cut-short"],
    });
  });

  test.each(["", '{"summ', '{"summary": '])("is a failure if it never says anything: %j", async (partial) => {
    await expect(shown(cut(partial), cut(partial))).rejects.toMatchObject({ code: "ANSWER_CUT_SHORT" });
  });
});
