import { expect, test } from "vitest";
import { oneToOne } from "../../../bench/overlap.ts";
import { Conversation } from "../../../libs/summary/conversation.ts";
import { markedMessagesOf } from "../../../libs/summary/extract.ts";
import { extractConversations, extractSummary } from "../../../libs/summary/extractive/index.ts";
import { indexOfMarker } from "../../../libs/summary/markers.ts";
import { transcriptOf } from "./support.ts";

/** Lines are "author: text", a minute apart. */
const chat = (lines: string[], extras: Record<number, object> = {}) =>
  transcriptOf(
    lines.map((line, index) => ({
      author: { name: line.slice(0, line.indexOf(":")), isBot: false },
      text: line.slice(line.indexOf(":") + 2),
      ...extras[index + 1],
    })),
  );
type Chat = ReturnType<typeof chat>;
const summaryOf = (transcript: Chat, type?: string) =>
  extractSummary(markedMessagesOf(new Conversation(transcript)), { type });
const findConversations = (transcript: Chat) =>
  extractConversations(markedMessagesOf(new Conversation(transcript)));
async function groupsIn(transcript: Chat) {
  const { messages } = new Conversation(transcript);
  const idOf = (marker: string) => Number(messages[indexOfMarker(marker)]!.id);
  return (await findConversations(transcript)).map(({ markers }) => markers.map(idOf));
}

const busy = chat([
  "Ada Lee: Hi all, how do I mount a network drive at boot?",
  "Bo: Does anyone know why my printer only prints blank pages?",
  "Cy: @Ada Lee add the network drive to your fstab",
  "小明: @Bo check the ink cartridge of the printer",
  "Ada Lee: @Cy which options does fstab need?",
  "Eve: Hello, can anyone recommend a video editor for my old laptop?",
  "Bo: @小明 the cartridge is full",
  "Cy: @Ada Lee use the netdev option",
  "小明: then clean the print head",
]);

test("keeps apart the conversations of a busy channel, and titles each by its question", async () => {
  expect(await groupsIn(busy)).toEqual([[1, 3, 5, 8], [2, 4, 7, 9], [6]]);
  expect((await findConversations(busy))[0]!.title).toBe("How do I mount a network drive at boot?");
});

test("a question is open when nobody else writes in its conversation afterwards", async () => {
  expect((await summaryOf(busy)).openQuestions).toEqual(["m6"]);
});

test("open questions are all listed, though the text has only a few", async () => {
  const questions = Array.from(
    { length: 9 },
    (_, index) => `Ada: Who maintains parser${index} for client${index}?`,
  );
  const { text, openQuestions } = await summaryOf(chat(questions));
  expect(openQuestions).toHaveLength(9);
  expect(text.split("Open questions")[1]!.match(/^- /gm)).toHaveLength(3);
});

test("friends who name nobody are in one conversation", async () => {
  const lines = [
    "Ada: Shall we get pizza tonight?",
    "Bo: Sure, I'm hungry",
    "Cy: count me in",
    "Di: Seven works",
  ];
  expect(await groupsIn(chat(lines))).toEqual([[1, 2, 3, 4]]);
});

test("a greeting doesn't split a small team's talk", async () => {
  const lines = [
    "Ada: The migration failed because the orders table is locked.",
    "Bo: morning all",
    "Bo: The migration locks the orders table while it rebuilds the index.",
    "Cy: Can we rebuild the index concurrently?",
  ];
  expect((await groupsIn(chat(lines)))[0]).toEqual(expect.arrayContaining([1, 3, 4]));
});

test("a reply joins its parent, and no conversation spans two channels", async () => {
  const [later, elsewhere] = [{ replyTo: "1", time: new Date("2025-01-06") }, { channelId: "3" }];
  const lines = ["Ada: The build is red.", "Ada: The build is red.", "Bo: Hello, anyone for lunch?"];
  expect(await groupsIn(chat(lines, { 2: elsewhere, 3: later }))).toEqual([[1, 3], [2]]);
});

test("no title or quote shows a spoiler, however it is cut", async () => {
  const lines = [
    "Ada: Did you see that ||the butler did it||?",
    `Bo: The film was long ||because the butler ${"really ".repeat(700)}did it||`,
    "Cy: In the film `a || b` is on screen when ||the butler. The butler!|| leaves",
    "Di: https://example.com/film\n(embed: ||The butler did it||)",
  ];
  for (const said of [lines, ...lines.map((line) => [line])])
    expect(JSON.stringify(await summaryOf(chat(said)))).not.toMatch(/butler/i);
});

test("a title is never empty, nor a word that fits any subject", async () => {
  expect((await findConversations(chat(["Ada: (attachment: cat.png)"])))[0]!.title).toBe("(no text)");
  const lines = ["is missing", "looks faded", "seems smudged", "was erased"].map(
    (rest, index) => `member${index}: The word at the end ${rest}.`,
  );
  expect((await summaryOf(chat(lines))).text).toContain("**The word at the end is missing**");
});

test("a brief summary of 23 messages has at most 7 bullets", async () => {
  const lines = Array.from({ length: 23 }, (_, index) =>
    index < 20
      ? `member${index % 3}: We decided to move server${index} to rack${index}. The plan${index} for site${index} is ready. https://example.com/${index}`
      : `Ada: Who maintains parser${index} for client${index}?`,
  );
  const bullets = (await summaryOf(chat(lines), "brief")).text.match(/^- /gm)!;
  expect(bullets.length).toBeLessThanOrEqual(7);
});

test("the benchmark's overlap finds the best pairing, where the greedy one is worse", () => {
  expect(oneToOne([1, 1, 1, 1, 1, 2, 2], [1, 1, 1, 2, 2, 1, 1])).toBe(4 / 7);
});
