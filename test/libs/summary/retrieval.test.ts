import { describe, expect, test } from "vitest";
import { estimateTokens } from "../../../libs/models/index.ts";
import { Conversation } from "../../../libs/summary/conversation.ts";
import { joinPassages } from "../../../libs/summary/passages.ts";
import { quoteAnswer } from "../../../libs/summary/extract.ts";
import { findPassages } from "../../../libs/summary/retrieval.ts";
import { chatter, transcriptOf } from "./support.ts";

const by = (name: string, text: string, more = {}) => ({ author: { name, isBot: false }, text, ...more });
const chatOf = (said: Parameters<typeof transcriptOf>[0]) => new Conversation(transcriptOf(said));
const markersIn = (text: string) => text.match(/(?<=\[)m\d+(?=\])/g) ?? [];

const chat = chatOf([
  ...chatter(60),
  by("Ada", "Which port does the staging database listen on?"),
  by("Bo", "It's 6543, since the move.", { replyTo: "61" }),
  ...chatter(60),
]);

describe("the passages for a model", () => {
  test("lead with the best match and its answer, and repeat no message", async () => {
    const groups = await findPassages(chat, "What port is staging on for the release?", { maxTokens: 5000 });
    expect(joinPassages(groups[0]!)).toMatch(/\[m61\].*Which port.*\n\[m62\].*6543/);
    const numbers = groups.flat().map(({ first }) => first);
    expect(groups.length).toBeGreaterThan(1);
    expect(numbers).toEqual([...new Set(numbers)]);
  });

  test.each([0, 10, 80, 300, 1000])("fit in %i tokens", async (maxTokens) => {
    const groups = await findPassages(chat, "How is the release tested?", { maxTokens });
    expect(estimateTokens(joinPassages(groups.flat()))).toBeLessThanOrEqual(maxTokens);
    expect(groups.length > 0).toBe(maxTokens >= 80);
  });

  test("hold the start of a best match that is too long", async () => {
    const long = chatOf([`The invoice is late. ${"So it goes. ".repeat(300)}`]);
    const groups = await findPassages(long, "invoice", { maxTokens: 100 });
    expect(joinPassages(groups.flat())).toContain("The invoice is late.");
  });

  test.each(["Who won the football?", "", "???", "what is it"])("are none for %j", async (question) => {
    expect(await findPassages(chat, question, { maxTokens: 5000 })).toEqual([]);
  });
});

describe("the offline answer", () => {
  test("quotes what the asker of the same question was told", async () => {
    expect((await quoteAnswer(chat, "What is the staging port?")).text).toBe(
      "These messages match the question best:\n\n" +
        "- *Ada:* Which port does the staging database listen on? [m61]\n- *Bo:* It's 6543, since the move. [m62]",
    );
  });

  test.each(["Who won the football?", "Which caterer cooks for the release party?"])(
    "says that the chat doesn't answer %j, and cites nothing",
    async (question) => {
      const { text, isAnswered } = await quoteAnswer(chat, question);
      expect([isAnswered, markersIn(text)]).toEqual([false, []]);
      expect(text).toContain("doesn't seem to answer");
    },
  );

  test("doesn't take an unanswered question for an answer", async () => {
    const answer = await quoteAnswer(chatOf(["Who has the projector?"]), "Where is the projector?");
    expect(answer).toEqual({ isAnswered: false, text: expect.stringMatching(/nobody replied[^]*\[m1\]/) });
  });

  test("puts one message that holds the question before a long talk about one of its words", async () => {
    const talk = chatOf([...chatter(100), ...Array(100).fill("ok"), "The release codename is Heron."]);
    expect(markersIn((await quoteAnswer(talk, "What's the release codename?")).text)[0]).toBe("m201");
  });

  test("prefers the member whom the question names", async () => {
    const views = chatOf([by("Ada", "The logo is too dark."), by("Bo Li", "The logo is too small.")]);
    expect(markersIn((await quoteAnswer(views, "What did Bo Li say about the logo?")).text)[0]).toBe("m2");
  });

  test.each([
    ["服务器什么时候重启？", "服务器星期五晚上重启。"],
    ["サーバーはいつ再起動しますか？", "サーバーは金曜日に再起動します。"],
    ["서버는 언제 재시작하나요?", "서버를 금요일에 재시작합니다."],
    ["Когда перезапуск сервера?", "Сервер перезапустим в пятницу."],
    ["متى تحديث الخادم؟", "التحديث يوم الجمعة على خادم الشركة."],
    ["ประชุมวันไหน", "ประชุมวันศุกร์ตอนเช้า"],
    ["ou est le cafe", "Le café est au deuxième étage."],
    ["Why the 502?", "nginx logs this:\n```\n502 upstream timed out\n```"],
    ["When do we start?", "We start at noon."],
  ])("finds %s", async (question, text) => {
    const answer = await quoteAnswer(chatOf([...chatter(5), text, ...chatter(5)]), question);
    expect(markersIn(answer.text)).toEqual(["m6"]);
  });

  test("finds one message in a huge export", async () => {
    const huge = chatOf([...Array(12_500).fill("ok"), "The locker code is 4417."]);
    expect((await quoteAnswer(huge, "locker code?")).text).toContain("4417. [m12501]");
  });

  test("quotes the part of a long message that matches, with its address whole", async () => {
    const text = `${"Nothing much happened. ".repeat(40)}The slides are at https://example.com/a_b for *all* [m7].`;
    expect((await quoteAnswer(chatOf([text]), "slides?")).text).toContain(
      "…The slides are at <https://example.com/a_b> for all (m 7). [m1]",
    );
  });

  test.each([
    "The film ends: ||the butler did it||",
    "The film ends `a || b` like so: ||the butler did it||",
    `The film ends: ||the butler did it. ${"Really. ".repeat(600)}||`,
    "The film ends: ||the\nbutler ```did``` it||",
  ])("neither shows nor searches a spoiler: %#", async (text) => {
    const film = chatOf([text]);
    expect((await quoteAnswer(film, "How does the film end?")).text).toMatch(/^(?![^]*butler)[^]*\[m1\]/);
    expect((await quoteAnswer(film, "butler")).isAnswered).toBe(false);
  });
});
