import { describe, expect, test } from "vitest";
import { describeSkipped, fromDiscordMessages, lacksMessageContent } from "../../../libs/transcript/index.ts";

const maple = { id: "1", username: "maple_1", global_name: "Maple" };
const otter = { id: "2", username: "otter" };
const bot = { id: "9", username: "guildbrief", bot: true };

let sent = 0;
function message(fields: object = {}) {
  const timestamp = new Date(Date.UTC(2025, 0, 1, 0, ++sent)).toISOString();
  return {
    id: String(100 + sent),
    channel_id: "50",
    type: 0,
    timestamp,
    author: maple,
    content: "",
    ...fields,
  };
}
const replyTo = (parent: { id: string }, fields: object) =>
  message({ type: 19, message_reference: { message_id: parent.id }, referenced_message: parent, ...fields });

const read = (history: ReturnType<typeof message>[], options = {}) =>
  fromDiscordMessages(history, { guild: { id: "7" }, channels: [], botId: bot.id, ...options });
const textOf = (fields: object, options = {}) => read([message(fields)], options).messages[0]?.text;

test("puts pages in order, and keeps a message that was read twice once", () => {
  const [first, second] = [message({ content: "a" }), message({ content: "b" })];
  expect(read([second, first, second]).messages.map(({ text }) => text)).toEqual(["a", "b"]);
});

test("writes mentions, times, emoji and commands as a member sees them", () => {
  const names = {
    members: new Map([["2", "Ott"]]),
    roles: new Map([["3", "mods"]]),
    channels: new Map([["4", "help"]]),
  };
  const content = "<@1> <@!2> <@8> <@&3> <#4> <#5> <t:1735689600:R> <a:wave:66> </digest create:77>";
  expect(textOf({ content, mentions: [maple, otter] }, { names })).toBe(
    "@Maple @Ott @unknown-user @mods #help #unknown-channel 2025-01-01 00:00 UTC :wave: /digest create",
  );
});

const poll = {
  question: { text: "Ship?" },
  answers: [
    { answer_id: 1, poll_media: { text: "Yes" } },
    { answer_id: 2, poll_media: { text: "No" } },
  ],
};

test.each([
  [
    { attachments: [{ filename: "plan.pdf" }], sticker_items: [{ name: "wave" }] },
    "(attachment: plan.pdf)\n(sticker: wave)",
  ],
  [
    { message_snapshots: [{ message: { content: "ask <@2>", mentions: [otter] } }] },
    "(forwarded) ask @otter",
  ],
  [{ poll }, "(poll: Ship? — Yes; No)"],
  [
    { poll: { ...poll, results: { is_finalized: true, answer_counts: [{ id: 1, count: 3 }] } } },
    "(poll: Ship? — Yes: 3 votes; No: 0 votes — closed)",
  ],
  [
    { embeds: [{ title: "Build", description: "failed\non main", url: "https://ci.example/1" }] },
    "(embed: Build — failed on main https://ci.example/1)",
  ],
  [{ content: "https://a.example/gif", embeds: [{ url: "https://a.example/gif" }] }, "https://a.example/gif"],
  [
    {
      components: [
        {
          type: 17,
          components: [
            { type: 9, components: [{ type: 10, content: "Release 2" }] },
            { type: 13, file: { url: "attachment://notes.txt" } },
          ],
        },
      ],
    },
    "Release 2\n(attachment: notes.txt)",
  ],
])("reads text that is outside the content: %#", (fields, text) => {
  expect(textOf(fields)).toBe(text);
});

test("quotes the message that a reply answers only when it is outside the range", () => {
  const question = message({ content: "Ship on Friday?" });
  const answer = replyTo(question, { author: otter, content: "No" });
  expect(read([answer, question]).messages[1]).toMatchObject({
    text: "No",
    replyTo: question.id,
    quote: undefined,
  });
  expect(read([answer]).messages[0]).toMatchObject({
    text: "No",
    quote: { author: "Maple", text: "Ship on Friday?" },
  });
});

test("opens a thread with the message that it was started from", () => {
  const origin = message({ content: "Ideas?" });
  const starter = message({ type: 21, channel_id: "51", author: otter, referenced_message: origin });
  expect(read([starter]).messages).toMatchObject([
    { id: origin.id, channelId: "50", author: { name: "Maple" }, text: "Ideas?" },
  ]);
  expect(read([starter, origin]).messages).toHaveLength(1);
});

test("tells apart the people behind one webhook", () => {
  const relayed = (username: string) =>
    message({ webhook_id: "60", author: { id: "60", username, bot: true }, content: "hi" });
  expect(read([relayed("fern"), relayed("moss")]).messages.map(({ author }) => author)).toEqual([
    { name: "fern", isBot: false },
    { name: "moss", isBot: false },
  ]);
});

test("counts every message that it leaves out", () => {
  const history = [
    message({ type: 7 }),
    message({ type: 46 }),
    message({ author: bot, content: "A summary" }),
    message(),
    message({ author: otter, content: "x" }),
  ];
  const { messages, skipped } = read(history, { optedOut: new Set([otter.id]) });
  expect(messages).toEqual([]);
  expect(describeSkipped(skipped)).toBe(
    "1 message from a member who opted out, 2 system notices, 1 message from this bot, 1 empty message",
  );
});

test("leaves out a member who opted out wherever they are quoted", () => {
  const [earlier, inRange] = [
    message({ author: otter, content: "secret" }),
    message({ author: otter, content: "secret" }),
  ];
  const history = [
    inRange,
    replyTo(earlier, { content: "I agree" }),
    message({ type: 21, referenced_message: earlier }),
    message({
      message_reference: { message_id: inRange.id },
      message_snapshots: [{ message: { content: "secret" } }],
    }),
  ];
  expect(JSON.stringify(read(history))).toContain("secret");
  expect(JSON.stringify(read(history, { optedOut: new Set([otter.id]) }))).not.toMatch(/secret|otter/);
});

describe("the Message Content intent", () => {
  test("is off when all is blank but what Discord exempts", () => {
    const exempt = [
      message({ author: bot, content: "A summary" }),
      message({ content: "<@9> hi", mentions: [bot] }),
      message({ sticker_items: [{ name: "wave" }] }),
    ];
    expect(lacksMessageContent([message(), ...exempt], bot.id)).toBe(true);
  });

  test.each([
    ["images", { attachments: [{ filename: "a.png" }] }],
    ["stickers", { sticker_items: [{ name: "wave" }] }],
    ["forwards", { message_snapshots: [{ message: { content: "hi" } }] }],
    ["notices", { type: 7 }],
  ])("is not blamed for a channel of %s alone", (_, fields) => {
    expect(lacksMessageContent([message(fields)], bot.id)).toBe(false);
  });
});
