import fc from "fast-check";
import { expect, test } from "vitest";
import { Failure } from "../../../libs/base/failure.ts";
import { fixture, linesOf, read, txtExport, zipOf } from "./support.ts";

const NOISE = [
  ...'"\n\0[]{}<>,'.split(""),
  "\n\n[03/04/2025 09:00] ",
  `\n${"=".repeat(62)}\nGuild: `,
  "\n{Embed}\n",
  "</div>",
  "<li><svg><table>",
  "<div class=preamble>",
  "<div class=chatlog__forwarded>",
  "<div class=chatlog__message data-message-id=99999999999999999999>",
  "&#xD800;",
];

/** The file, with a few stretches replaced by noise or by other parts of itself. */
function damaged(file: Buffer) {
  const at = fc.nat(file.length);
  const insert = fc.oneof(
    fc.constantFrom(...NOISE).map((noise) => Buffer.from(noise)),
    fc.uint8Array({ maxLength: 4 }),
    fc.tuple(at, fc.nat(300)).map(([from, length]) => file.subarray(from, from + length)),
  );
  return fc
    .array(fc.tuple(at, fc.nat(40), insert), { minLength: 1, maxLength: 5 })
    .map((edits) =>
      edits.reduce(
        (bytes, [from, length, added]) =>
          Buffer.concat([bytes.subarray(0, from), added, bytes.subarray(from + length)]),
        file,
      ),
    );
}

test.each([
  ...["txt", "html", "2019.html", "csv", "json"].map(
    (kind) => [kind, Buffer.from(fixture(`releases.${kind}`))] as const,
  ),
  ["zip", zipOf({ "a.txt": fixture("releases.txt") })] as const,
])("a damaged %s gives a transcript or a Failure", async (_, file) => {
  const property = fc.asyncProperty(damaged(file), async (bytes) => {
    const result = await read(bytes).catch((error) =>
      error instanceof Failure ? undefined : Promise.reject(error),
    );
    const times = result?.transcript.messages.map(({ time }) => time.getTime()) ?? [];
    expect(times.filter(Number.isFinite).sort((a, b) => a - b)).toEqual(times);
  });
  await fc.assert(property, { seed: 3, numRuns: 150 });
});

test("a TXT export gives back its messages, whichever way round it was written", async () => {
  const line = fc.constantFrom(
    "ok",
    "a: b",
    "",
    "[draft] x",
    "[2025-03-20 09:01:12] ERROR disk full",
    "Channel: x",
  );
  const text = fc.array(line, { maxLength: 4 }).map((lines) => ["Look", ...lines].join("\n").trim());
  const said = fc.array(fc.tuple(fc.nat(3), fc.constantFrom("maple", "Old Otter"), text), { maxLength: 6 });
  const property = fc.asyncProperty(said, fc.boolean(), async (some, isReversed) => {
    const all = [...some.toSorted(([a], [b]) => a - b), [8, "heron", "so"], [9, "heron", "bye"]];
    const written = all.map(([minute, author, words]) => `[03/20/2025 09:0${minute}] ${author}\n${words}`);
    const result = await read(txtExport("help", ...(isReversed ? written.toReversed() : written)));
    expect(linesOf(result)).toEqual(
      all.map(([minute, author, words]) => `2025-03-20T09:0${minute} ${author}: ${words}`),
    );
  });
  await fc.assert(property, { seed: 4, numRuns: 200 });
});
