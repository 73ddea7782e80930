import { readFileSync } from "node:fs";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { readExport } from "../../../libs/transcript/index.ts";
import { withinLimits } from "../../../libs/transcript/exports/limits.ts";

const fixture = (name: string) =>
  readFileSync(new URL(`../../fixtures/exports/releases.${name}`, import.meta.url), "utf8");
const [json, api, csv, txt] = [fixture("json"), fixture("api.json"), fixture("csv"), fixture("txt")];

function read(content: string | Buffer, options = {}, chunkSize = 65_536) {
  const bytes = Buffer.from(content);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunkSize) chunks.push(bytes.subarray(at, at + chunkSize));
  return readExport(Readable.from(chunks), options);
}

async function said(...args: Parameters<typeof read>) {
  const { transcript } = await read(...args);
  return transcript.messages.map(({ time, author, text }) => [
    time.toISOString().slice(0, 16),
    author.name,
    text,
  ]);
}

const SAID = [
  ["2025-03-12T09:05", "maple", "Should we ship on Friday? The café build is green."],
  [
    "2025-03-12T09:07",
    "otter",
    `No: "Friday" is risky, and the migration isn't ready.\n[draft] notes below\n{braces} too`,
  ],
  ["2025-03-13T14:30", "quartz", "(attachment: plan.pdf)"],
  ["2025-03-13T14:45", "otter", "We decided to ship on Monday, see https://example.com/release"],
];

const dated = (...dates: string[]) =>
  `Author,Date,Content\n${dates.map((date) => `a,"${date}",hi`).join("\n")}`;
const timesIn = async (content: string, options = {}) => (await said(content, options)).map(([time]) => time);

const [html, html2019] = [fixture("html"), fixture("2019.html")];

describe.each(Object.entries({ json, api, csv, txt, html, html2019 }))("%s", (_, content) => {
  test("gives the conversation, without its notices", async () => {
    const { transcript, warnings } = await read(content);
    expect(await said(content)).toEqual(SAID);
    expect(transcript.skipped).toEqual({ system: 1 });
    expect(transcript.messages[1]?.reactions).toBe(2);
    expect(warnings).toEqual([]);
  });

  test.each([
    ["with a byte order mark and CRLF", Buffer.from(`\uFEFF${content.replaceAll("\n", "\r\n")}`)],
    ["as UTF-16", iconv.encode(content, "utf-16be", { addBOM: true })],
    ["as UTF-16 without a mark", iconv.encode(content, "utf-16le")],
    ["as Windows-1252", iconv.encode(content, "windows-1252")],
  ])("reads the same %s, a byte at a time", async (_, bytes) => {
    expect(await said(bytes, {}, 1)).toEqual(SAID);
  });

  test("keeps, and counts, only what is within the range", async () => {
    const { transcript } = await read(content, {
      since: new Date("2025-03-13T14:30Z"),
      until: new Date("2025-03-13T14:30Z"),
    });
    expect(transcript.messages.map((message) => message.author.name)).toEqual(["quartz"]);
    expect(transcript.skipped).toEqual({});
  });
});

describe("JSON", () => {
  const document = JSON.parse(json);

  test.each([
    ["with the messages before the channel", JSON.stringify({ messages: document.messages, ...document })],
    ["with ids as bare numbers", json.replaceAll(/"(\d{18,})"/g, "$1")],
    ["twice, overlapping", json + json],
    ["in a list of exports", `[${json}]`],
  ])("keeps what jump links need, %s", async (_, content) => {
    const { transcript } = await read(content);
    expect(transcript.guild).toEqual({ id: "1000000000000000001", name: "Workshop" });
    expect(transcript.messages).toHaveLength(4);
    expect(transcript.messages[1]).toMatchObject({
      id: document.messages[1].id,
      channelId: "1000000000000000002",
      replyTo: document.messages[0].id,
    });
  });

  test("reads the API's messages one to a line", async () => {
    expect(
      await said(
        JSON.parse(api)
          .map((message: object) => JSON.stringify(message))
          .join("\n"),
      ),
    ).toEqual(SAID);
  });

  test("learns the guild of the API's messages from a reply", async () => {
    expect((await read(api)).transcript.guild.id).toBe("1000000000000000001");
  });

  test("takes a thread's category for its channel", async () => {
    const { transcript } = await read(json.replace("GuildTextChat", "GuildPublicThread"));
    expect(transcript.channels[0]?.parent).toEqual({ id: "1000000000000000003", name: "Projects" });
  });

  test("keeps forwards, commands and bridged people, but not earlier summaries", async () => {
    const base = { ...document.messages[0], content: "" };
    const author = { name: "bridge", isBot: true };
    const messages = [
      { ...base, id: "1", forwardedMessage: { content: "Moved to Monday" } },
      { ...base, id: "2", author, content: "hello from IRC" },
      {
        ...base,
        id: "3",
        author,
        type: "20",
        embeds: [{ title: "Build", fields: [{ name: "state", value: "red" }] }],
      },
      { ...base, id: "4", author, type: "20", content: "A summary", interaction: { name: "summarize" } },
    ];
    const { transcript } = await read(JSON.stringify({ messages }));
    expect(transcript.messages.map((message) => message.text)).toEqual([
      "(forwarded) Moved to Monday",
      "hello from IRC",
      "(embed: Build — state: red)",
    ]);
    expect(transcript.skipped).toEqual({ own: 1 });
  });

  test("counts and names a message that it can't read, and reads the rest", async () => {
    const { transcript, warnings } = await read(json.replace('"timestamp"', '"when"'));
    expect(transcript.skipped).toEqual({ unreadable: 1, system: 1 });
    expect(warnings).toEqual([expect.stringContaining('message 1: its "timestamp" is missing')]);
  });
});

describe("CSV", () => {
  test.each([
    [
      "semicolons, one trailing",
      csv
        .replace(/^.*/, (header) => `${header.replaceAll(",", ";")};`)
        .replaceAll('","', '";"')
        .replaceAll(/"$/gm, '";'),
    ],
    ["a title and empty rows", `Chat log\n\n${csv},,,,,\n\n`],
    ["tabs", csv.replace(/^.*/, (header) => header.replaceAll(",", "\t")).replaceAll('","', '"\t"')],
  ])("reads %s", async (_, content) => {
    expect(await said(content)).toEqual(SAID);
  });

  test("learns the channel from the exporter's file name", async () => {
    const { transcript } = await read(csv, {
      fileName: "Workshop - Projects - releases [1000000000000000002].csv",
    });
    expect(transcript.channels).toEqual([
      { id: "1000000000000000002", name: "releases", category: "Projects" },
    ]);
  });
});

describe("TXT", () => {
  test("reads the header, and warns when the footer's count differs", async () => {
    const { transcript, warnings } = await read(txt.replace("Exported 5", "Exported 1,519"));
    expect(transcript.channels).toEqual([{ name: "releases", category: "Projects", topic: "When to ship" }]);
    expect(warnings).toEqual(["The export says that it has 1519 messages, but 5 were found."]);
  });

  test("doesn't take a quoted heading for a message", async () => {
    const content = txt.replace("[draft] notes below", "[03/12/2025 09:06 AM] admin");
    expect((await said(content)).map(([, author]) => author)).toEqual(["maple", "otter", "quartz", "otter"]);
  });

  test("reads a chat that was copied a message to a line", async () => {
    expect(await said("[2025-03-12 09:05] maple: ship it: now\n[2025-03-12 09:06] otter: no")).toEqual([
      ["2025-03-12T09:05", "maple", "ship it: now"],
      ["2025-03-12T09:06", "otter", "no"],
    ]);
  });
});

describe("dates", () => {
  test.each([
    "18-Dec-18 03:04 PM",
    "12/18/2018 3:04\u202FPM",
    "18/12/2018 3:04 p. m.",
    "18.12.2018 15:04",
    "18.12.2018 klo 15.04",
    "2018. 12. 18. 오후 3:04",
    "2018/12/18 下午3:04",
    "2018-12-18 15 h 04",
    "15:04 18/12/2018",
    "Tuesday, December 18, 2018 at 3:04 PM",
    "2018-12-18 20:34:00 +0530",
    "2018-12-18T10:04:00.8340000-05:00",
  ])("reads %s", async (date) => {
    expect(await timesIn(dated(date))).toEqual(["2018-12-18T15:04"]);
  });

  test("lets a later date settle the earlier ones", async () => {
    expect(await timesIn(dated("01/02/2024 12:10 AM", "13/02/2024 12:10 PM"))).toEqual([
      "2024-02-01T00:10",
      "2024-02-13T12:10",
    ]);
  });

  test("takes the one reading that is in order, and says so", async () => {
    const content = dated("12/01/2024 10:00", "01/02/2024 10:00");
    expect(await timesIn(content)).toEqual(["2024-01-12T10:00", "2024-02-01T10:00"]);
    expect((await read(content)).warnings).toEqual([expect.stringContaining("day first")]);
  });

  test("refuses to guess, until it is told the order", async () => {
    const content = dated("01/02/2024 10:00", "01/03/2024 10:00");
    await expect(read(content)).rejects.toMatchObject({
      code: "AMBIGUOUS_DATE",
      message: expect.stringContaining('"01/02/2024 10:00" (line 2)'),
      suggestion: expect.stringContaining("--date-order"),
    });
    expect(await timesIn(content, { dateOrder: "mdy" })).toEqual(["2024-01-02T10:00", "2024-01-03T10:00"]);
    await expect(read(dated("13/02/2024 10:00"), { dateOrder: "mdy" })).rejects.toThrow("month first");
  });

  test.each(["2024-02-30T10:00:00Z", "31/04/2024 10:00", "2024-01-01 25:00", "soon"])(
    "has no day for %s",
    async (date) => {
      await expect(read(dated(date))).rejects.toThrow("is not a date");
    },
  );
});

test("stops with a remedy before the heap is full", async () => {
  const heap: any = { used_heap_size: 65, heap_size_limit: 100 };
  await expect(withinLimits(Readable.from([Buffer.from(txt)]), () => heap).next()).rejects.toMatchObject({
    suggestion: expect.stringContaining("--max-old-space-size"),
  });
});

describe("encodings", () => {
  const russian = iconv.encode("Author,Date,Content\na,2024-01-01 10:00,привет мир", "windows-1251");

  test("warns of a guess, and takes a name instead", async () => {
    expect((await read(russian)).warnings).toEqual([expect.stringContaining("--encoding")]);
    expect((await said(russian, { encoding: "windows-1251" }))[0]?.[2]).toBe("привет мир");
    await expect(read(russian, { encoding: "klingon" })).rejects.toMatchObject({ code: "UNKNOWN_ENCODING" });
  });

  test("names the encoding as the likely cause when a wrong guess breaks the JSON", async () => {
    const message = { timestamp: "2024-01-01T10:00:00Z", author: { name: "a" }, content: "予定表" };
    const japanese = iconv.encode(JSON.stringify({ messages: [message] }), "shift_jis");
    await expect(read(japanese)).rejects.toMatchObject({ suggestion: expect.stringContaining("--encoding") });
    expect((await said(japanese, { encoding: "shift_jis" }))[0]?.[2]).toBe("予定表");
  });

  test("stays with UTF-8 over one stray byte, and warns", async () => {
    const bytes = Buffer.concat([Buffer.from(`${dated("2024-01-01 10:00")} été`), Buffer.of(0xe9, 0x21)]);
    expect((await said(bytes))[0]?.[2]).toBe("hi été\uFFFD!");
    expect((await read(bytes)).warnings).toEqual([expect.stringContaining("could not be decoded")]);
  });

  test.each(["utf-8", "windows-1252"])(
    "finds %s wherever the first accent falls in a chunk",
    async (encoding) => {
      const start = "Author,Date,Content\na,2024-01-01 10:00,";
      for (const length of [8190, 8191, 8192]) {
        const text = `${"x".repeat(length - start.length)}été`;
        expect((await said(iconv.encode(start + text, encoding), {}, 4096))[0]?.[2]).toBe(text);
      }
    },
  );
});

test.each([
  ["nothing", " \n", "is empty"],
  ["some other web page", "<!DOCTYPE html><html>", "is HTML, but not"],
  ["Slack's export", '[{"type":"message","user":"U1","text":"hi","ts":"1742461200.000200"}]', "Slack"],
  ["Telegram's JSON", '{"name":"a","type":"private_group","messages":[{"id":1}]}', "Telegram"],
  ["Telegram's HTML", '<!DOCTYPE html><html><body><div class="page_wrap">', "Telegram"],
  ["WhatsApp on Android", "20/03/2025, 09:00 - maple: hi", "WhatsApp"],
  ["Discord's own JSON", '[{"ID":1,"Timestamp":"2025-03-20 09:00:00","Contents":"hi"}]', "data package"],
  ["Discord's own CSV", "ID,Timestamp,Contents,Attachments\n1,2025-03-20 09:00:00,hi,", "data package"],
  ["a cell over the limit", dated("2024-01-01 10:00") + "i".repeat(1_100_000), "limit of 1,000,000"],
  ["a calendar that it doesn't know", dated("5785/06/20 10:00"), "is not a date"],
  ["an archive", gzipSync(json), "compressed archive"],
  ["a picture", Buffer.from("89504e470d0a1a0a0000000d", "hex"), "not text"],
  ["an essay", "Dear reader,\nhello.", "not a chat export"],
  ["a table without dates", "Author,Content\na,hi", 'no "Date" column'],
  ["other JSON", '{"name":"guildbrief"}', 'no list of "messages"'],
  ["a list of something else", '[{"name":"x"}]', "No message could be read"],
  ["a download that stopped", json.slice(0, 1500), "stops in the middle"],
  ["broken JSON", json.replace('"messages":', '"messages"'), "not valid after byte"],
  ["a quote left open", `${csv}"1","a","2025-03-14 10:00","oops`, "line 9"],
  ["an export of nothing", '{"messages":[]}', "has no messages"],
  ["blank messages", dated("2024-01-01 10:00").replace("hi", ""), "only 1 empty message"],
])("names the cause for %s", async (_, content, cause) => {
  await expect(read(content)).rejects.toMatchObject({
    kind: "input",
    message: expect.stringContaining(cause),
  });
});

test("says what the export covers when the range misses it", async () => {
  await expect(read(json, { since: new Date("2026-01-01") })).rejects.toMatchObject({
    code: "NO_MESSAGES",
    suggestion: expect.stringContaining("2025-03-12 09:05 to 2025-03-13 14:45"),
  });
});

test("refuses a file over 500 MB before reading it", async () => {
  await expect(read(json, { size: 501 * 2 ** 20 })).rejects.toMatchObject({ code: "EXPORT_TOO_LARGE" });
});
