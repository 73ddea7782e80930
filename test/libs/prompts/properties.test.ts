import fc from "fast-check";
import { expect, test } from "vitest";
import {
  compileSnapshot,
  CONVERSATIONS,
  explainPrompts,
  foldName,
  renderPrompts,
  resolvePrompts,
  reviewSnapshot,
  SUMMARY_TYPES,
} from "../../../libs/prompts/index.ts";
import { prompts, snapshotOf, sourceFiles, systemPath } from "../../support/prompt-files.ts";

const RUNS = { seed: 20_260_101, numRuns: 400 };

/** Random text seldom gets past a parser's first check; text made of its own words does. */
const madeOf = (...pieces: string[]) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 14, size: "max" }).map((chosen) => chosen.join(""));

test("no bytes crash the parser, and whatever goes live can be reviewed, explained and rendered", () => {
  const words = madeOf(
    ..."\n\n\t {}[]*&#:\"'|/\\\0,-a".split(""),
    ..."routes:|\n  - |\n  a: |when: |unless: |system: |channel: |fallback_chain: |---\n".split("|"),
    ..."prompt: |includes: |parameters: |model: |a.md|b.yaml|{type}|{channel}|__proto__|!!".split("|"),
  );
  const start = fc.constantFrom(
    "",
    "a.md\n",
    "routes:\n  - system: b.yaml\n",
    "routes:\n  a: a.md\n",
    "---\n",
    "prompt: x\n",
  );
  const content = fc.oneof(
    fc.uint8Array(),
    fc.tuple(start, words).map((parts) => parts.join("")),
  );
  const files = fc.record({
    "schema-version": fc.constantFrom("v1", "v2"),
    PATH: content,
    "a.md": content,
    "b.yaml": content,
  });
  let live = 0;
  fc.assert(
    fc.property(files, (repository) => {
      const compiled = compileSnapshot(sourceFiles(repository));
      for (const problem of compiled.ok ? reviewSnapshot(compiled.snapshot) : compiled.problems) {
        expect(problem.line).toBeGreaterThan(0);
        expect(problem.message && problem.suggestion).not.toBe("");
      }
      if (!compiled.ok) return;
      live++;
      const { system, user } = renderPrompts(explainPrompts(compiled.snapshot, { channel: "a" }), {});
      expect(system && user).not.toBe("");
    }),
    RUNS,
  );
  expect(live).toBeGreaterThan(75);
});

test("no name selects a file outside its route", () => {
  const inside = ["open/a.md", "open/a-secret.md"];
  const snapshot = snapshotOf({
    PATH: "open/{channel}.md",
    ...prompts(...inside, "secret.md", "open/a/secret.md", "open/secret.txt", "open/🔥.md"),
  });
  const name = fc.oneof(
    madeOf("a", "secret", "..", "/", "／", "\\", ".txt", ".md", "\0", "%2f", "*", "🔥", "℀", "‥"),
    fc.string({ unit: "binary" }),
  );
  fc.assert(
    fc.property(name, (channel) => {
      const own = `open/${foldName(channel)}.md`;
      expect(systemPath(snapshot, { channel })).toBe(inside.includes(own) ? own : null);
    }),
    { ...RUNS, examples: [["../secret"], ["a/secret"], ["secret.txt\0"]] },
  );
});

test("no value is expanded twice", () => {
  const snapshot = snapshotOf({
    "schema-version": "v2",
    PATH: "system.yaml\nuser.md",
    "system.yaml": "prompt: '<{channel}{channel_topic}>'\nincludes: [user.md]",
    "user.md": "<{{ role }}{messages}>",
  });
  const value = madeOf("{", "}", "{channel}", "{{ role }}", "{messages}", "channel_topic", "$&", "$1", "$'");
  fc.assert(
    fc.property(value, value, value, value, (channel, role, channelTopic, messages) => {
      expect(renderPrompts(resolvePrompts(snapshot, { channel, role }), { channelTopic, messages })).toEqual({
        system: `<${channel}${channelTopic}>\n\n<${role}(the transcript in the user message)>`,
        user: `<${role}${messages}>`,
      });
    }),
    RUNS,
  );
});

test("a rule is said never to win exactly when no context chooses it", () => {
  const conditions = fc.record(
    {
      channel: fc.constantFrom("a", "b", ["a", "b"], "*"),
      role: fc.constantFrom("mod", "member"),
      type: fc.constantFrom("brief", "detailed"),
    },
    { requiredKeys: [] },
  );
  const rule = fc.record({
    when: conditions,
    unless: conditions,
    system: fc.constantFrom("x.md", "{channel}.md", "{type}.md", "{category}.md"),
  });
  const contexts = [undefined, "a", "b", "x", "brief", "meeting", "other"].flatMap((channel) =>
    [undefined, "mod", "other"].flatMap((role) =>
      SUMMARY_TYPES.flatMap((type) =>
        CONVERSATIONS.slice(0, 2).map((conversation) => ({ channel, role, type, conversation })),
      ),
    ),
  );
  fc.assert(
    fc.property(fc.array(rule, { minLength: 1, maxLength: 4 }), (rules) => {
      const PATH = `routes:\n${rules.map((each) => `  - ${JSON.stringify(each)}`).join("\n")}`;
      const snapshot = snapshotOf({
        "schema-version": "v2",
        PATH,
        ...prompts("x.md", "a.md", "brief.md", "meeting.md"),
      });
      const winners = contexts.map(
        (context) =>
          explainPrompts(snapshot, context).tried.find(({ outcome }) => outcome === "chosen")?.line,
      );
      const dead = reviewSnapshot(snapshot).filter(({ message }) => message.includes("never win"));
      expect(dead.map(({ line }) => line)).toEqual(
        rules.map((_, index) => index + 2).filter((line) => !winners.includes(line)),
      );
    }),
    { ...RUNS, numRuns: 50 },
  );
});
