import type { APIMessage } from "discord.js";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Selection } from "../../../../libs/bot/reading/selection.ts";

const message = fc.record({
  channel: fc.nat(3),
  author: fc.constantFrom("ada", "bo", "cy", "di", "bot"),
  type: fc.constantFrom(0, 0, 19, 7),
});
const range = fc.record(
  { limit: fc.integer({ min: 1, max: 30 }), after: fc.nat(60).map(String), afterAuthor: fc.constant("ada") },
  { requiredKeys: ["limit"] },
);

test("reading channels one by one, each down to the floor, selects what one merged history would", () => {
  fc.assert(
    fc.property(
      fc.array(message, { maxLength: 120, size: "max" }),
      range,
      (drafts, { limit, after, afterAuthor }) => {
        const newestFirst = drafts
          .map((draft, index) => ({ ...draft, id: String(index + 1), author: { id: draft.author } }))
          .reverse();
        const selection = new Selection({ before: "999", limit, after, afterAuthor }, "bot");
        for (const channel of [0, 1, 2, 3]) {
          const unread = newestFirst.filter((each) => each.channel === channel) as unknown as APIMessage[];
          while (unread[0] && selection.reaches(unread[0].id)) selection.add(unread.splice(0, 5));
        }

        const isConversation = (each: any) => each.type !== 7 && each.author.id !== "bot";
        const inRange = newestFirst.filter(
          (each) => isConversation(each) && Number(each.id) >= Number(after ?? 0),
        );
        const own = inRange.findIndex(({ author }) => author.id === afterAuthor);
        const expected = own === -1 ? inRange : inRange.slice(0, own);

        const { messages, overflowed } = selection.result();
        expect(messages.filter(isConversation)).toEqual(expected.slice(0, limit));
        expect(overflowed).toBe(selection.hasStart && expected.length > limit);
      },
    ),
    { seed: 8, numRuns: 500 },
  );
});
