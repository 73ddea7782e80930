import { describe, expect, onTestFinished, test, vi } from "vitest";
import { planSummary, summarize } from "../../../libs/summary/index.ts";
import { formatTime, fromDiscordMessages, Redactor } from "../../../libs/transcript/index.ts";
import { chatter, promptsOf, withModel } from "./support.ts";

const { model, requestFor } = await withModel();

/** Made here, so that no scanner takes this file for a leak. */
const noise = (length: number) => "q7Rx2LmZ9vKt4BwN".repeat(10).slice(0, length);
const KEY = `sk-proj-${noise(48)}`;
const pem = (edge: string) => `-----${edge} OPENSSH PRIVATE KEY-----`;

function fromDiscord(messages: object[], options = {}) {
  const author = { id: "1", username: "maple" };
  const history = messages.map((fields, index) => ({
    id: String(index + 1),
    timestamp: "2025-01-01T20:00:00Z",
    author,
    ...fields,
  }));
  return fromDiscordMessages(history, { guild: {}, channels: [], ...options });
}
const replyTo = (content: string) => ({
  type: 19,
  content: "Oh",
  referenced_message: { id: "0", author: { id: "2", username: "otter" }, content },
});

describe("secrets", () => {
  test.each([
    ["", KEY, "."],
    ["`", `sk-ant-api03-${noise(12)}_${noise(12)}-AA`, "`"],
    ["", `sk-${"0a1b".repeat(8)}`, ""],
    ["_", `ghp_${noise(36)}`, "_"],
    ["||", `gsk_${noise(52)}`, "||"],
    ["密钥", `AIza${noise(35)}`, ""],
    ["", `AKIA${noise(16).toUpperCase()}`, ""],
    ["", `xoxb-1234567890-${noise(24)}`, ""],
    ["DISCORD_TOKEN=", `M${noise(25)}.${noise(6)}.${noise(38)}`, ""],
    ["", `eyJ${noise(20)}.eyJ${noise(30)}.${noise(43)}`, ""],
    ["key:\n", `${pem("BEGIN")}\n${noise(70)}\nAA==\n${pem("END")}`, "\nWhy?"],
    ["", `${pem("BEGIN")}\n${noise(70)}\n${noise(70)}`, "\nand so on"],
    ["postgres://app:", "p@ss-word", "@db.example.com:5432/app"],
    ["redis://:", "hunter2", "@localhost"],
    ["https://discord.com/api/webhooks/123456789012345678/", noise(68), ""],
    ['MISTRAL_API_KEY="', noise(32), '"'],
    ["Authorization: Bearer ", noise(40), ""],
    ["password: ", "Tr0ub4dor!", " ok"],
  ])("%j, then %j, is redacted once", (before, secret, after) => {
    const redactor = new Redactor();
    expect(redactor.redact(before + secret + after)).toBe(`${before}[redacted]${after}`);
    expect(redactor.count).toBe(1);
  });

  test.each([
    `commit ${"3f9a".repeat(10)}, sha256:${"3f9a".repeat(16)}`,
    "123e4567-e89b-12d3-a456-426614174000 and 1234567890123456789",
    "sk-learn-is-not-the-name-of-scikit-learn-2 or task-1234567890abcdefghij1234",
    "https://example.com:8080/@maple and ssh://git@example.com:22/a.git",
    `token = process.env.DISCORD_TOKEN; token: 0x${"3f9a".repeat(10)}; password: required`,
    `It starts with ${pem("BEGIN")} and fails`,
  ])("%j stays", (text) => {
    expect(new Redactor().redact(text)).toBe(text);
  });

  test("reach no model by a message, a quote, a title or a topic, and are counted", async () => {
    const request = requestFor([`Use ${KEY}`, { quote: { author: "otter", text: KEY } }]);
    request.transcript.channels = [{ id: "2", name: KEY, topic: KEY, parent: { name: "help" } }];
    request.resolution = promptsOf("About {channel}: {channel_topic}", { channel: KEY });
    const { notes } = await summarize(request);
    expect(JSON.stringify([model.requests, await planSummary(request)])).not.toContain(noise(8));
    expect(notes).toMatchObject([{ code: "secrets", message: expect.stringMatching(/^4 secrets/) }]);
  });

  test("aren't quoted by the extractive engine", async () => {
    const request = requestFor([`We decided to use ${KEY} for the release on Monday.`]);
    const { text } = await summarize({ ...request, model: "extractive" });
    expect(text).toMatch(/decided to use .*redacted/);
  });

  test("aren't torn by the end of a quote", () => {
    const [reply] = fromDiscord([replyTo(`${"so ".repeat(32)}db://app:${noise(30)}@host`)]).messages;
    expect(reply?.quote?.text).toBe(`${"so ".repeat(32)}…`);
  });
});

describe("spoilers", () => {
  const url = "https://example.com/end";
  test.each([
    [{ attachments: [{ filename: "SPOILER_dies.png" }] }, "(attachment: ||SPOILER_dies.png||)"],
    [
      { content: "a || b", attachments: [{ filename: "x", flags: 8 }] },
      "a | | b\n(attachment: ||SPOILER_x||)",
    ],
    [{ content: `||${url}||`, embeds: [{ url, title: "He dies" }] }, `||${url}||\n(embed: ||He dies||)`],
    [
      { components: [{ type: 17, spoiler: true, components: [{ type: 10, content: "||He|| dies" }] }] },
      "||He dies||",
    ],
  ])("%j is marked", (fields, text) => {
    expect(fromDiscord([fields]).messages[0]?.text).toBe(text);
  });

  test("stay closed when a quote ends inside one", () => {
    const [reply] = fromDiscord([replyTo(`So ||he dies ${"and ".repeat(50)}|| then`)]).messages;
    expect(reply?.quote?.text).toMatch(/^So \|\|he dies [and ]+…\|\|$/);
  });
});

test("every call under a guild's own prompt has the rules on secrets and spoilers", async () => {
  await summarize(requestFor(["||He dies||", ...chatter(60)], { GUILDBRIEF_CONTEXT_TOKENS: "2000" }));
  expect(model.requests.length).toBeGreaterThan(2);
  for (const { system } of model.requests) expect(system).toMatch(/Never repeat a password.*is a spoiler/);
});

test("a thread's title heads each of its sections", async () => {
  const request = requestFor(chatter(60), { GUILDBRIEF_CONTEXT_TOKENS: "2000" });
  request.transcript.channels = [{ id: "2", name: "Why won't it boot?", parent: { name: "help" } }];
  await summarize(request);
  for (const { user } of model.requests.slice(0, 2)) expect(user).toContain("#help › Why won't it boot?\n[m");
});

describe("namesakes", () => {
  test("get their usernames, also in mentions", () => {
    const [one, other] = ["sam_k", "sam_o"].map((username, id) => ({
      id: `${id}`,
      username,
      global_name: "Sam",
    }));
    const { messages } = fromDiscord([{ author: one, content: "Hi <@1>", mentions: [other] }]);
    expect(messages).toMatchObject([{ author: { name: "Sam (sam_k)" }, text: "Hi @Sam (sam_o)" }]);
  });

  test("or else numbers that nobody has, and count as people", async () => {
    const authors = [
      ["1", "Sam"],
      ["2", "Sam"],
      ["3", "Sam (2)"],
      [undefined, "Sam"],
      ["1", "Sam"],
    ] as const;
    const { coverage } = await summarize(
      requestFor(authors.map(([id, name]) => ({ author: { id, name, isBot: false } }))),
    );
    expect(model.requests[0]?.user.match(/Sam[^:]*/g)).toEqual([
      "Sam (1)",
      "Sam (3)",
      "Sam (2)",
      "Sam (4)",
      "Sam (1)",
    ]);
    expect(coverage.participantCount).toBe(4);
  });
});

describe("a time zone", () => {
  test("is that of the times and the date, and the model is told it", async () => {
    vi.useFakeTimers({ toFake: ["Date"], now: new Date("2025-01-01T23:00Z") });
    onTestFinished(() => void vi.useRealTimers());
    const timeZone = "Asia/Tokyo";
    const transcript = fromDiscord([{ content: "At <t:1735689600:f>" }], { timeZone });
    await summarize({
      ...requestFor([]),
      transcript,
      timeZone,
      resolution: promptsOf("{date}; {time_range}"),
    });
    const { system, user } = model.requests[0]!;
    expect(system).toMatch(
      /^2025-01-02; 2025-01-02 05:00 to 2025-01-02 05:00 Asia\/Tokyo.*Times are Asia\/Tokyo/s,
    );
    expect(user).toContain("[m1] 2025-01-02 05:00 maple: At 2025-01-01 09:00 Asia/Tokyo");
  });

  test("is that of the offline engine's dates", async () => {
    const said = [1, 1, 1, 5, 5, 5].map((day, index) => ({
      time: new Date(Date.UTC(2025, 0, day, 23, index)),
      text: `The ${day === 1 ? "billing database is slow" : "logo colours look washed out"} on server ${index}, again.`,
    }));
    const { text } = await summarize({ ...requestFor(said), model: "extractive", timeZone: "Asia/Tokyo" });
    expect(text).toMatch(/\([26]\b.*Jan 2025\)/);
  });

  test("follows its clocks when they change", () => {
    const times = ["05:29", "05:30"].map((time) =>
      formatTime(new Date(`2025-03-09T${time}Z`), "America/St_Johns"),
    );
    expect(times).toEqual(["2025-03-09 01:59", "2025-03-09 03:00"]);
  });
});
