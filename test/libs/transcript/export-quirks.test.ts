import { expect, test } from "vitest";
import { fixture, linesOf, read, txtExport } from "./support.ts";

const quirk = (name: string) => read(fixture(`quirks/${name}`));

test.each([
  ["newest-first.txt", ["02-03T09:00 maple", "03-20T10:00 otter", "03-20T11:00 heron", "03-20T11:00 maple"]],
  ["pasted-log-line.txt", ["03-20T09:00 maple", "03-20T09:05 otter", "03-20T09:10 heron"]],
  ["arabic-pm.txt", ["03-20T14:10 maple", "03-21T09:30 otter"]],
  ["persian-year.txt", ["04-09T14:10 maple", "04-10T09:30 otter"]],
  ["titled-lines.txt", ["03-20T09:00 maple", "03-20T09:05 otter", "03-20T09:10 heron"]],
  ["whatsapp.txt", ["03-20T09:00 Maple Grove", "03-20T09:03 Otter", "03-20T09:10 Heron"]],
  ["overlapping.csv", ["03-20T09:00 maple", "03-20T09:05 otter", "03-20T09:10 heron"]],
  ["topic-with-bars.txt", ["03-20T09:00 maple", "03-20T09:05 otter"]],
])("%s has each message once, in order, under its author", async (name, headings) => {
  const result = await quirk(name);
  expect(linesOf(result).map((line) => line.split(": ")[0])).toEqual(headings.map((each) => `2025-${each}`));
  expect(result.warnings).toEqual([]);
});

test("a title names the channel", async () => {
  expect((await quirk("titled-lines.txt")).transcript.channels).toEqual([{ name: "help" }]);
});

test.each([
  ["whole", fixture("quirks/two-channels.txt")],
  ["the first without its footer", fixture("quirks/two-channels.txt").replace(/=+\nExported.*\n=+\n/, "")],
  ["typed by hand", "Channel: help\n[2025-03-20 09:00] a: hi\nChannel: design\n[2025-03-20 09:05] b: ho"],
])("joined channels stay apart and named: %s", async (_, content) => {
  const { channels, messages } = (await read(content)).transcript;
  const names = messages.map(({ channelId }) => channels.find(({ id }) => id === channelId)?.name);
  expect(names).toEqual(["help", "design"]);
});

test("a file that was cut off gets a warning, but one from before there were footers doesn't", async () => {
  expect((await quirk("cut-off.txt")).warnings).toEqual([expect.stringContaining("may be incomplete")]);
  const from2019 = fixture("quirks/cut-off.txt").replace("help\n", "help\nMessages: 2\n");
  expect((await read(from2019)).warnings).toEqual([]);
});

test("a CSV of nothing but embeds is told to be JSON", async () => {
  await expect(quirk("embeds-only.csv")).rejects.toMatchObject({
    suggestion: expect.stringMatching(/CSV holds no embeds.*JSON.*Message Content intent/),
  });
});

test("newest first doesn't flip the day and the month", async () => {
  const content = txtExport(
    "help",
    "[02/03/2025 10:00] a\nc",
    "[02/03/2025 09:00] a\nb",
    "[03/02/2025 09:00] a\na",
  );
  const result = await read(content);
  expect(linesOf(result)).toEqual([
    "2025-02-03T09:00 a: a",
    "2025-03-02T09:00 a: b",
    "2025-03-02T10:00 a: c",
  ]);
  expect(result.warnings).toEqual([expect.stringContaining("newest first")]);
});

test.each([
  ["in the export's own spelling", "It says:\n\n[03/20/2025 09:01] ERROR disk full"],
  ["after two blank lines", "It says:\n\n\n[2025-03-20 09:01:12] ERROR disk full"],
])("a pasted log line stays in its message %s", async (_, text) => {
  const content = txtExport("help", "[03/20/2025 09:00] maple\nWhy?", `[03/20/2025 09:05] otter\n${text}`);
  expect(linesOf(await read(content))).toEqual([
    "2025-03-20T09:00 maple: Why?",
    `2025-03-20T09:05 otter: ${text}`,
  ]);
});

test.each([1, 2, 3])("a gap of one blank line after message %i loses nothing", async (number) => {
  let seen = 0;
  const content = txtExport("help", ...[1, 2, 3, 4].map((minute) => `[03/20/2025 09:0${minute}] maple\nhi`));
  expect(await read(content.replaceAll("hi\n\n", (gap) => (++seen === number ? "hi\n" : gap)))).toEqual(
    await read(content),
  );
});

test("a message after reactions needs only the one blank line that the exporter leaves", async () => {
  const content = fixture("releases.txt")
    .replace("(2)\n\n", "(2) \n")
    .replace("08 AM] maple", "08 AM] Old Maple");
  expect(await read(content)).toEqual(await read(fixture("releases.txt")));
});

test("a heading whose date can't be read is reported, and not given to the author before", async () => {
  const result = await read(
    txtExport("help", "[03/20/2025 09:00] maple\nWhy?", "[03/40/2025 09:05] otter\nSo."),
  );
  expect(linesOf(result)).toEqual(["2025-03-20T09:00 maple: Why?"]);
  expect(result.transcript.skipped).toEqual({ unreadable: 1 });
});
