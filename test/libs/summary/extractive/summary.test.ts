import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { extractSummary, type MarkedMessage } from "../../../../libs/summary/extractive/index.ts";

const START = Date.parse("2026-03-02T09:00:00Z");

const summaryOf = async (...args: Parameters<typeof extractSummary>) => (await extractSummary(...args)).text;

/** Lines are "author: text", a minute apart. */
function chat(lines: string[], extras: Record<number, Partial<MarkedMessage>> = {}): MarkedMessage[] {
  return lines.map((line, index) => ({
    marker: `m${index + 1}`,
    author: line.slice(0, line.indexOf(":")),
    text: line.slice(line.indexOf(":") + 2),
    time: new Date(START + index * 60_000),
    ...extras[index + 1],
  }));
}

const sectionOf = (summary: string, heading: string) =>
  summary.split("### ").find((section) => section.startsWith(heading)) ?? "";
const markersIn = (text: string) => text.match(/(?<=\[)m\d+(?=\])/g) ?? [];
const titlesIn = (text: string) => text.match(/(?<=^\*\*).*(?=\*\*)/gm) ?? [];

const nextWeek = (minute: number) => ({ time: new Date(START + 7 * 86_400_000 + minute * 60_000) });

const team = chat(
  [
    "Ada: The database migration failed on staging because the orders table is locked.",
    "Bo: morning all",
    "Bo: The migration holds a lock on the orders table while it rebuilds the index.",
    "Cy: Can we build the index concurrently instead?",
    "Bo: Yes, Postgres can build the index without a lock: https://www.postgresql.org/docs/current/sql-createindex.html",
    "Ada: lol",
    "Ada: We decided to run the migration on Friday with a concurrent index.",
    "Cy: The new logo looks blurry in the mobile app at small sizes.",
    "Di: I exported the logo as a bitmap, so a vector logo should fix the mobile app.",
    "Cy: https://tenor.com/view/party-123",
    "Di: If we decided to redraw the logo, it would take the designer a week.",
    "Ada: Who owns the trademark paperwork for the logo?",
  ],
  { 5: { replyTo: "m4" }, 8: nextWeek(0), 9: nextWeek(1), 10: nextWeek(2), 11: nextWeek(3), 12: nextWeek(4) },
);

describe("a team's chat", async () => {
  const summary = await summaryOf(team);

  test("has its topics named, dated and quoted, without the small talk", () => {
    expect(titlesIn(summary)).toEqual([
      expect.stringMatching(/migration|index/i),
      expect.stringMatching(/logo/i),
    ]);
    expect(summary).toContain("(9 Mar 2026)");
    expect(summary).not.toMatch(/morning|lol/);
  });

  test("has the decision, and not the supposed one", () => {
    expect(sectionOf(summary, "Decisions").trim()).toBe(
      "Decisions\n- *Ada:* We decided to run the migration on Friday with a concurrent index. [m7]",
    );
  });

  test("has the question that nobody answered, and the link that is a source", () => {
    expect(markersIn(sectionOf(summary, "Open questions"))).toEqual(["m12"]);
    expect(sectionOf(summary, "Links").match(/<.*>/g)).toEqual([
      "<https://www.postgresql.org/docs/current/sql-createindex.html>",
    ]);
  });
});

test.each([
  [
    "German",
    "Datenbank",
    [
      "Die Datenbank ist seit gestern sehr langsam.",
      "Der Datenbank fehlt ein Index für die Bestellungen.",
      "Wir haben beschlossen, den Index am Freitag anzulegen.",
      "Wer kümmert sich um die Sicherung der Server?",
    ],
  ],
  [
    "Russian",
    "[Сс]ервер",
    [
      "Сервер очень медленно отвечает на запросы.",
      "На сервере не хватает памяти для кэша.",
      "Мы решили добавить память в пятницу.",
      "Кто обновит документацию проекта?",
    ],
  ],
  [
    "Chinese",
    "服务",
    [
      "服务器今天的响应速度非常慢。",
      "服务器的内存不够，缓存经常失效。",
      "我们决定星期五增加内存。",
      "谁负责更新项目文档？",
    ],
  ],
  [
    "Japanese",
    "サーバー",
    [
      "サーバーの応答がとても遅いです。",
      "サーバーのメモリが不足しています。",
      "金曜日にメモリを増設することにしました。",
      "資料の更新は誰が担当しますか？",
    ],
  ],
  [
    "Arabic",
    "الخادم",
    [
      "الخادم بطيء جدا في معالجة الطلبات.",
      "ذاكرة الخادم لا تكفي للتخزين المؤقت.",
      "قررنا زيادة الذاكرة يوم الجمعة.",
      "من سيحدث وثائق المشروع؟",
    ],
  ],
])("finds the topic, the decision and the question in %s", async (_, subject, texts) => {
  const summary = await summaryOf(chat(texts.map((text, index) => `member${index}: ${text}`)));
  expect(titlesIn(summary)[0]).toMatch(new RegExp(subject));
  expect(markersIn(sectionOf(summary, "Decisions"))).toEqual(["m3"]);
  expect(markersIn(sectionOf(summary, "Open questions"))).toEqual(["m4"]);
});

test.each([
  "Have we decided on the venue for the party?",
  "I don't think we agreed on the venue for the party.",
  "Wir haben den Ort noch nicht entschieden.",
  "我们还没决定聚会的地点。",
  "> We decided to cancel the party",
  "Let's use this channel for questions about the party.",
  "We'll move on to the venue for the party.",
  "Venues that are approved by the council cost more.",
])("%s is no decision", async (text) => {
  expect(await summaryOf(chat([`Ada: ${text}`]))).not.toContain("Decisions");
});

test.each([
  ["Bo: Sounds good!", ["m1"]],
  ["Bo: +1", ["m1"]],
  ["Bo: Agreed, but the garden is booked.", []],
  ["Ada: Sounds good, right", []],
])("a proposal and then %j has the decisions %j", async (answer, markers) => {
  const summary = await summaryOf(chat(["Ada: Let's hold the party in the garden.", answer]));
  expect(markersIn(sectionOf(summary, "Decisions"))).toEqual(markers);
});

test("a title is a phrase that the talk keeps using", async () => {
  const lines = [
    "Ada: The ink detection fails on dark fragments.",
    "Bo: Better labels would help with ink detection.",
    "Cy: My model for ink detection needs a larger window.",
  ];
  expect(titlesIn(await summaryOf(chat(lines)))[0]).toMatch(/^Ink detection/);
});

test("a sentence keeps the host that it leads up to, and a bare link gets its preview", async () => {
  const summary = await summaryOf(
    chat([
      "Ada: We decided to ship on Monday, see https://example.com/plan",
      "Cy: We agreed to freeze the old branch (https://example.net/branch)",
      "Bo: https://example.org/talk\n(embed: Shipping safely)",
    ]),
  );
  expect(sectionOf(summary, "Decisions")).toContain("ship on Monday, see example.com [m1]");
  expect(summary).toContain("old branch (example.net) [m2]");
  expect(summary).toContain("see <https://example.com/plan> [m1]");
  expect(summary).toContain("(preview) Shipping safely <https://example.org/talk> [m3]");
});

/** Chatter that moves on to a new subject every 25 messages. */
const busyChannel = (length: number) =>
  Array.from({ length }, (_, index) => {
    const subject = Math.floor(index / 25);
    return `member${index % 7}: The module${subject} build shows warning${index % 5} in file${index} near step${index % 11} again.`;
  });

test("an hour's pause in a lively chat starts a new topic", async () => {
  const afterLunch = (minute: number) => ({ time: new Date(START + (70 + minute) * 60_000) });
  const times = [8, 9, 10, 11, 12].map((number) => [number, afterLunch(number)]);
  const oneDay = team.map((message, index) => ({ ...message, ...Object.fromEntries(times)[index + 1] }));
  expect(titlesIn(await summaryOf(oneDay))).toEqual([
    expect.not.stringMatching(/logo/i),
    expect.stringMatching(/logo/i),
  ]);
});

test("grows with the type, and each quote is from the message that it cites", async () => {
  const messages = chat(busyChannel(400));
  const summaries = await Promise.all(
    ["brief", "detailed", "comprehensive"].map((type) => summaryOf(messages, { type })),
  );
  const [brief, detailed, comprehensive] = summaries.map((summary) => markersIn(summary).length);
  expect(brief).toBeLessThan(detailed!);
  expect(detailed).toBeLessThan(comprehensive!);

  const bullets = new Set(messages.map(({ author, text, marker }) => `- *${author}:* ${text} [${marker}]`));
  expect(summaries[2]!.match(/^- .*/gm)!.filter((bullet) => !bullets.has(bullet))).toEqual([]);
});

test.each([250, 13_000])("finds the only decision in the first of %i messages", async (length) => {
  const messages = chat(["Ada: We decided to move the launch to Friday.", ...busyChannel(length - 1)]);
  expect(markersIn(sectionOf(await summaryOf(messages, { type: "brief" }), "Decisions"))).toEqual(["m1"]);
});

test("gives way to other work in the middle of a long chat, and stops there when aborted", async () => {
  const stop = new AbortController();
  const messages = chat(busyChannel(5000));
  const watched = messages.map(({ text, ...message }) => ({
    ...message,
    get text() {
      if (message.marker === "m1") setImmediate(() => stop.abort());
      return text;
    },
  }));
  const [aborted, next] = [summaryOf(watched, { signal: stop.signal }), summaryOf(team)];
  await expect(aborted).rejects.toMatchObject({ name: "AbortError" });
  expect(await next).toContain("Decisions");
});

test("says so when there is no subject, and still cites", async () => {
  expect(await summaryOf(chat(["Ada: hi", "Bo: (attachment: cat.png)"]))).toBe(
    "No topic stands out.\n\n### Latest messages\n- *Ada:* hi [m1]\n- *Bo:* (no text) [m2]",
  );
});

test("reads a channel of embeds, and keeps spoilers hidden", async () => {
  expect(await summaryOf(chat(["CI: (embed: Build failed on the release branch)"]))).toContain(
    "Build failed",
  );
  expect(await summaryOf(chat(["Ada: The film's ending reveals that ||the butler did it||"]))).not.toContain(
    "butler",
  );
});

test("quoted chat stays plain text, whatever it holds", async () => {
  const pieces = [
    ..."*_~`|\\[]()<>#@\n ?.".split(""),
    ..."[m99] **bold** __under__ <@1> <@&2> <t:1> \u001b[31m \u202e \ud83c ``` server deploy 数据".split(" "),
    " We decided to deploy ",
    "[docs](https://example.com/a)",
    " https://example.com/[m99]*x* ",
    "\n### Decisions\n",
  ];
  const text = fc
    .array(fc.constantFrom(...pieces), { maxLength: 30, size: "max" })
    .map((parts) => parts.join(""));

  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.record({ author: text, text, channel: text }), { minLength: 1 }),
      async (said) => {
        const summary = await summaryOf(
          said.map((message, index) => ({ ...message, marker: `m${index + 1}` })),
        );
        const frame =
          /^(### [\w ]+|No topic stands out\.|)$|^\*\*(.*)\*\*( \(#.*\))?$|^- \*(.*?):\* (.*?)(?:<https:[^\s<>[\]*]+>)? \[m\d\d?\]$/;
        for (const line of summary.split("\n")) {
          expect(line).toMatch(frame);
          const unescaped = frame.exec(line)!.slice(2).join(" ").replace(/\\./g, "");
          expect(unescaped).not.toMatch(/[*~`|<>[\]\p{Cc}\p{Cs}\u202e]|__|:\/\//u);
        }
        expect(summary).not.toContain("[m99]");
      },
    ),
    { seed: 1, numRuns: 100 },
  );
});
