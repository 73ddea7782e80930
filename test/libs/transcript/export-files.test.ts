import { readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { readExport, readExportFiles } from "../../../libs/transcript/index.ts";
import { tempFolder } from "../../support/binary.ts";
import { fixture, linesOf, read, txtExport, zipOf } from "./support.ts";

const [json, html, csv, txt] = ["json", "html", "csv", "txt"].map((kind) => fixture(`releases.${kind}`));
const NAME = "Workshop - Projects - releases [1000000000000000002]";

const readFolder = (files: Record<string, string>, paths = ["."]) =>
  readExportFiles(paths, { cwd: tempFolder(files) });
const readZip = (files: Record<string, string>) => read(zipOf(files));
const table = (...rows: string[]) => `Author,Date,Content\n${rows.join("\n")}`;

describe.each(Object.entries({ folder: readFolder, zip: readZip }))("a %s", (_, readAll) => {
  test("with one channel in every format has each message once", async () => {
    const result = await readAll({
      [`${NAME}.html`]: html,
      "a/b.json": json,
      "copy.csv": csv,
      "c.txt": txt,
      "old.html": fixture("releases.2019.html"),
    });
    expect(result).toEqual(await read(json));
  });

  test("has its media left alone, and other files named", async () => {
    const result = await readAll({
      "chat.json": json,
      "chat.json_Files/log.txt": "[2025-03-20 09:00] intruder: hello",
      "__MACOSX/._chat.json": "\0",
      "logo.png": "\0",
      "notes.txt": "Buy milk",
    });
    expect(linesOf(result)).toEqual(linesOf(await read(json)));
    expect(result.warnings).toEqual([expect.stringMatching(/^Skipped .*notes\.txt: .*not a chat export/)]);
  });

  test("of parts is one conversation, whose parts settle each other's dates", async () => {
    const result = await readAll({
      "help.txt": txtExport("help", "[25/01/2025 09:00] a\none", "[01/02/2025 09:00] a\ntwo"),
      "help [part 2].txt": txtExport("help", "[01/02/2025 09:00] b\nthree"),
      "help [part 10].txt": txtExport("help", "[01/02/2025 09:00] a\nfour"),
      "help [part 11].txt": txtExport("help"),
    });
    expect(result.transcript.messages.map(({ text }) => text)).toEqual(["one", "two", "three", "four"]);
    expect(linesOf(result)[3]).toBe("2025-02-01T09:00 a: four");
    expect(result.transcript.channels).toEqual([{ name: "help" }]);
  });

  test.each([
    [{ "channels.json": "[]", "users.json": "[]", "general/2025-03-20.json": "[]" }, "Slack"],
    [{ "messages/c1/channel.json": "{}", "messages/c1/messages.json": "[]" }, "data package"],
    [{ "result.json": '{"name":"a","messages":[{"date_unixtime":"1"}]}' }, "Telegram"],
    [{ "logo.png": "" }, "holds no JSON"],
    [{ "a.json": json, "b.json": json.slice(0, 900) }, "b.json: The JSON stops"],
  ])("is refused with its cause: %#", async (files, cause) => {
    await expect(readAll(files)).rejects.toThrow(cause);
  });
});

test("what was said twice stays twice, however many exports have it", async () => {
  const twice = txtExport("help", "[03/20/2025 09:00] a\nok", "[03/20/2025 09:00] a\nok");
  expect(linesOf(await readFolder({ "a.txt": twice, "b.txt": twice }))).toHaveLength(2);
});

test("a message that was edited between two exports is there once", async () => {
  expect(linesOf(await readFolder({ "a.json": json, "b.json": json.replace("green", "red") }))).toHaveLength(
    4,
  );
});

test("tables that name no channel are told apart by their files' names", async () => {
  const { transcript } = await readFolder({
    "help-1.csv": table("a,2025-03-20 09:00,ok"),
    "help-2.csv": table("a,2025-03-21 09:00,fine"),
    "design.csv": table("a,2025-03-20 10:00,logo"),
  });
  expect(transcript.channels.map(({ name }) => name)).toEqual(["help-1", "design"]);
  expect(new Set(transcript.messages.map(({ channelId }) => channelId)).size).toBe(2);
});

test("a member is one person in formats with and without ids", async () => {
  const { transcript } = await readFolder({ "a.html": html, "b.txt": fixture("quirks/two-channels.txt") });
  const otters = transcript.messages.filter(({ author }) => author.name === "otter");
  expect(otters.map(({ author }) => author.id)).toEqual(["2", "2", "2"]);
});

test("exports of two servers get no links into the wrong one", async () => {
  const other = json.replaceAll("10000000000000000", "20000000000000000").replaceAll("1349", "1359");
  const { transcript, warnings } = await readFolder({ "a.json": json, "b.json": other });
  expect(transcript.guild).toEqual({});
  expect(warnings).toEqual([expect.stringContaining("several servers")]);
});

test("a file that was named must be an export", async () => {
  const files = { "a.json": json, "notes.txt": "Buy milk" };
  await expect(readFolder(files, Object.keys(files))).rejects.toThrow(
    "notes.txt: The input is not a chat export",
  );
});

test("a folder that links to itself is read once", async () => {
  const cwd = tempFolder({ "a.csv": csv });
  symlinkSync(cwd, join(cwd, "loop.json"));
  expect(await readExportFiles([".", "a.csv"], { cwd })).toEqual(await read(csv));
});

describe("a zip", () => {
  test("is read from a file or stdin, and nothing in it is written", async () => {
    const folder = tempFolder({ "in/keep": "" });
    const [cwd, zip] = [join(folder, "in"), zipOf({ "../out.json": json })];
    writeFileSync(join(cwd, "chat.zip"), zip);
    expect(await readExportFiles(["chat.zip", "-"], { cwd, stdin: () => Readable.from([zip]) })).toEqual(
      await read(json),
    );
    expect(readdirSync(folder, { recursive: true })).toHaveLength(3);
  });

  const many = Object.fromEntries(Array.from({ length: 10_001 }, (_, index) => [`${index}.txt`, ""]));
  test.each([
    [
      "that unpacks past the limit",
      zipOf({ "a.txt": txt, "b.txt": txt }, { size: 300 * 2 ** 20 }),
      "larger than 500 MB",
    ],
    ["that understates its size", zipOf({ "a.txt": txt.repeat(1000) }, { size: 100 }), "too many bytes"],
    ["of too many files", zipOf(many), "more than 10,000 files"],
    ["with a password", zipOf({ "a.txt": txt }, { flags: 1 }), "password"],
    ["that is corrupt", zipOf({ "a.txt": txt }, { crc: 1 }), "checksum"],
    ["that was cut off", zipOf({ "a.txt": txt }).subarray(0, 200), "damaged zip"],
    ["that is a spreadsheet", zipOf({ "[Content_Types].xml": "<Types/>" }), "spreadsheet"],
    ["of zips", zipOf({ "a.zip": zipOf({ "a.txt": txt }) }), "compressed archive"],
  ])("%s is refused", async (_, zip, cause) => {
    await expect(readExport(zip)).rejects.toMatchObject({
      kind: "input",
      message: expect.stringContaining(cause),
    });
  });
});
