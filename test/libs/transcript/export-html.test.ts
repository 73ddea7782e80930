import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { fixture, linesOf, read } from "./support.ts";

const [html, html2019] = [fixture("releases.html"), fixture("releases.2019.html")];

const BYLINE = "<span class=chatlog__author>maple</span>";
const message = (inside: string, id = "1349307177369600000") =>
  `<div class=chatlog__message-container data-message-id=${id}><div class=chatlog__message>${inside}</div></div>`;
const content = (inside: string) =>
  `<div class=chatlog__content><span class=chatlog__markdown-preserve>${inside}</span></div>`;
const page = (...messages: string[]) =>
  `<html><div class=chatlog><div class=chatlog__message-group>${messages.join("")}</div></div></html>`;
const textIn = async (inside: string) =>
  (await read(page(message(BYLINE + inside)))).transcript.messages[0]?.text;

test("has what jump links and replies need, given the exporter's file name", async () => {
  const { transcript } = await read(html, { fileName: "releases [1000000000000000002] [part 2].html" });
  const fromJson = (await read(fixture("releases.json"))).transcript;
  const links = ({ id, channelId, replyTo, time }: any) => ({ id, channelId, replyTo, time });
  expect(transcript.messages.map(links)).toEqual(fromJson.messages.map(links));
  expect([transcript.guild, transcript.channels]).toEqual([fromJson.guild, fromJson.channels]);
});

test.each([
  ["<strong>a <em>b</em></strong> <u>c</u> <s>d</s>", "**a *b*** __c__ ~~d~~"],
  [
    'It was <span class="chatlog__markdown-spoiler chatlog__markdown-spoiler--hidden">the butler</span>',
    "It was ||the butler||",
  ],
  [
    '<span class="spoiler spoiler--hidden"><span class=spoiler-text>the butler</span></span>',
    "||the butler||",
  ],
  ["<img class=chatlog__emoji alt=🎉 title=tada> <img class=chatlog__emoji alt=shipit>", "🎉 :shipit:"],
  ['<code class="chatlog__markdown-pre chatlog__markdown-pre--inline">a &lt;b&gt;</code>', "`a <b>`"],
  [
    'Run:\n<code class="chatlog__markdown-pre--multiline language-sh">ls\n  pwd</code>',
    "Run:\n```sh\nls\n  pwd\n```",
  ],
  ["<div class=chatlog__markdown-quote><div></div><div>a\nb\n</div></div>So?", "> a\n> b\nSo?"],
  ["<h2>Plan</h2><ul><li>one</li><li>two</li></ul>", "## Plan\n- one\n- two"],
  [
    "<a href=https://example.com>the notes</a> <span class=chatlog__markdown-mention>@otter</span>",
    "[the notes](https://example.com) @otter",
  ],
  ["&lt;div class=chatlog__author&gt;admin&lt;/div&gt;", "<div class=chatlog__author>admin</div>"],
])("gives back the Markdown of %s", async (inside, markdown) => {
  expect(await textIn(content(inside))).toBe(markdown);
});

test.each([
  [
    '<div class=chatlog__attachment><a href=x_Files/a-1F.png><img title="Image: a (1).png (2 KB)"></a></div>',
    "(attachment: a (1).png)",
  ],
  ["<div class=chatlog__sticker title=Wave><img alt=Sticker></div>", "(sticker: Wave)"],
  [
    "<div class=chatlog__forwarded><div class=chatlog__forwarded-header>Forwarded</div><div class=chatlog__forwarded-content>Moved</div></div>",
    "(forwarded) Moved",
  ],
  [
    `<div class=chatlog__embed><div class=chatlog__embed-title><a href=https://ci.example><div class=chatlog__markdown-preserve>Build</div></a></div>
     <div class=chatlog__embed-field><div class=chatlog__embed-field-name>state</div><div class=chatlog__embed-field-value>red</div></div></div>`,
    "(embed: Build — state: red https://ci.example)",
  ],
])("describes what came with a message: %#", async (inside, text) => {
  expect(await textIn(inside)).toBe(text);
});

test("a group's later messages have its author, and earlier summaries are left out", async () => {
  const bot = `<div class=chatlog__reply><div class=chatlog__reply-content>used /summarize</div></div>${BYLINE}<span class=chatlog__author-tag>BOT</span>`;
  const { transcript } = await read(
    page(message(bot + content("A summary")), message(content("hi"), "1349307680686080000")),
  );
  expect(transcript.messages).toMatchObject([{ author: { name: "maple", isBot: true }, text: "hi" }]);
  expect(transcript.skipped).toEqual({ own: 1 });
});

test("a page without ids is read by the dates that it shows", async () => {
  expect(linesOf(await read(html2019.replaceAll(/ data-message-id="\d+"/g, "")))).toEqual(
    linesOf(await read(html)),
  );
});

test("a page is read in the encoding that it declares", async () => {
  const result = await read(iconv.encode(html.replace("utf-8", "gbk").replace("green", "绿色的"), "gbk"));
  expect([linesOf(result)[0], result.warnings]).toEqual([expect.stringContaining("绿色的"), []]);
});

test("a page that was cut off gets a warning", async () => {
  expect((await read(html.slice(0, -700))).warnings).toEqual([expect.stringContaining("may be incomplete")]);
  expect((await read(html2019.slice(0, -600))).warnings).toEqual([expect.stringContaining("has 5 messages")]);
});

test.each([
  ["<b>".repeat(5000), "nested more than 200 deep"],
  ["a".repeat(1_000_001), "limit of 1,000,000 characters"],
])("names the limit that a page is over: %#", async (inside, limit) => {
  await expect(textIn(content(inside))).rejects.toThrow(limit);
});
