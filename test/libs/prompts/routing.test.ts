import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  explainPrompts,
  foldName,
  PERSPECTIVES,
  perspectivesOf,
  type PromptContext,
  resolvePrompts,
} from "../../../libs/prompts/index.ts";
import { prompts, snapshotOf, systemPath } from "../../support/prompt-files.ts";

interface Case {
  name: string;
  PATH: string[] | null;
  files: string[];
  schemaVersion?: string;
  errorLines?: number[];
  checks: { context: PromptContext; system: string | null; user: string | null }[];
}

const cases: Case[] = JSON.parse(
  readFileSync(new URL("../../fixtures/routing.json", import.meta.url), "utf8"),
);
const v2 = { "schema-version": "v2" };

test.each(cases)("$name", ({ PATH, files, schemaVersion = "v1", errorLines = [], checks }) => {
  const snapshot = snapshotOf({
    "schema-version": schemaVersion,
    ...(PATH && { PATH: PATH.join("\n") }),
    ...prompts(...files),
  });
  expect(snapshot.problems.map(({ line }) => line)).toEqual(errorLines);
  for (const check of checks) {
    const { system, user, tried } = explainPrompts(snapshot, check.context);
    expect({ context: check.context, system: system.path, user: user.path }).toEqual(check);
    const chosen = tried.filter(({ outcome }) => outcome === "chosen").map(({ path }) => path);
    expect(chosen).toEqual([check.system, check.user].filter(Boolean));
  }
});

test.each([
  ["dev_team", "dev-team"],
  ["1️⃣-rules", "rules"],
  ["👩🏽‍💻dev🇩🇪", "dev"],
  ["cafe\u0301", "café"],
  ["ＦＡＱ２", "faq2"],
  ["🔥・🔥", ""],
])("%s folds to %j", (name, folded) => expect(foldName(name)).toBe(folded));

describe("PATH as lines", () => {
  test("tries a channel's id before its name, under any spelling", () => {
    const snapshot = snapshotOf({ PATH: "c/{channel_name}.md", ...prompts("c/42.md", "c/help.md") });
    expect(systemPath(snapshot, { channelId: "42", channel: "help" })).toBe("c/42.md");
    expect(systemPath(snapshot, { channelId: "7", channel: "help" })).toBe("c/help.md");
  });

  test("gives a variable that is used twice one value", () => {
    const files = prompts("42/help.md", "help/help.md");
    const snapshot = snapshotOf({ PATH: "{channel}/{channel}.md", ...files });
    expect(systemPath(snapshot, { channelId: "42", channel: "help" })).toBe("help/help.md");
  });

  test("ranks role over guild over perspective over type", () => {
    const paths = ["brief/a.md", "perspectives/legal.md", "guilds/42.md", "roles/mod.md"];
    const snapshot = snapshotOf({ PATH: paths.join("\n"), ...prompts(...paths) });
    let context: PromptContext = {};
    const winners = [
      { type: "brief" as const },
      { perspective: "legal" },
      { guildId: "42" },
      { role: "Mod" },
    ].map((more) => systemPath(snapshot, (context = { ...context, ...more })));
    expect(winners).toEqual(paths);
  });

  test("gives member only to an asker with no role", () => {
    const snapshot = snapshotOf({ PATH: "roles/{role}.md", ...prompts("roles/member.md") });
    const roles = [undefined, "@everyone", "🔥", "Mod"].map((role) => systemPath(snapshot, { role }));
    expect(roles).toEqual(["roles/member.md", "roles/member.md", "roles/member.md", null]);
  });

  test.each([
    ["channels/default.md", "system"],
    ["channels/default/user.md", "user"],
    ["channels/user.md", "user"],
    ["user/system-a.md", "system"],
    ["user/users.txt", "user"],
    ["users/username.md", "system"],
  ] as const)("%s has no condition, and fills the %s slot", (path, slot) => {
    const snapshot = snapshotOf({ PATH: path, ...prompts(path) });
    expect(resolvePrompts(snapshot, { channel: "any" })[slot].path).toBe(path);
  });

  test("reads a channel named after a type as only a channel", () => {
    const snapshot = snapshotOf({ PATH: "channels/brief.md", ...prompts("channels/brief.md") });
    expect(systemPath(snapshot, { channel: "brief" })).toBe("channels/brief.md");
    expect(systemPath(snapshot, { type: "brief" })).toBeNull();
  });

  test("folds the text around a variable, and keeps a # that starts no comment", () => {
    const snapshot = snapshotOf({
      PATH: "./C#/For_{channel} {type}.MD # why",
      ...prompts("c/for-dev-brief.md"),
    });
    expect(systemPath(snapshot, { channel: "Dev", type: "brief" })).toBe("c/for-dev-brief.md");
  });

  test.each([
    "a<.md",
    "a>.md",
    "c:/a.md",
    '"a.md"',
    "a|b.md",
    "a?.md",
    "*.md",
    "a\\..\\b.md",
    "a}.md",
    "{}.md",
  ])("skips and reports %s", (line) => {
    const snapshot = snapshotOf({ PATH: `# routes\n\n${line}\nok.md`, ...prompts("ok.md") });
    expect(snapshot.problems).toMatchObject([{ severity: "error", file: "PATH", line: 3 }]);
    expect(systemPath(snapshot)).toBe("ok.md");
  });
});

describe("PATH as named routes", () => {
  test.each([
    ["all lines but the first", "version: v1\n    routes:\n      a: a.md"],
    ["only the first line", "    version: v1\nroutes:\n  a: a.md"],
    [
      "all below routes",
      "routes:\n      b: b.md\n      a: a.md\n    fallback_chain:\n      - a\n    config:\n      ttl: 5",
    ],
    ["tabs", "routes:\n\ta: a.md"],
    ["nothing", '{"version": "v1", "routes": {"a": "a.md"}}'],
  ])("is known with %s indented", (_, PATH) => {
    expect(systemPath(snapshotOf({ PATH, ...prompts("a.md") }))).toBe("a.md");
  });

  test("keeps the written order, and reads no conditions", () => {
    const PATH = "routes:\n  2: channels/help/brief.md\n  1: b.md\n  u: user/x.md\nconfig: { ttl: 5 }";
    const { system, user } = resolvePrompts(
      snapshotOf({ PATH, ...prompts("channels/help/brief.md", "b.md", "user/x.md") }),
      {},
    );
    expect([system.path, user.path]).toEqual(["channels/help/brief.md", "user/x.md"]);
  });

  test("replaces variables by default from the right, even one that has no value", () => {
    const snapshot = snapshotOf({
      PATH: 'routes:\n  a: "{channel}/{perspective}.md"',
      ...prompts("default/default.md"),
    });
    const { tried } = explainPrompts(snapshot, { channel: "x" });
    expect(tried.slice(0, 3).map(({ route, outcome }) => [route, outcome])).toEqual([
      ["{channel}/{perspective}.md", "no-value"],
      ["{channel}/default.md", "missing"],
      ["default/default.md", "chosen"],
    ]);
  });
});

describe("PATH as rules", () => {
  test("compares an id by all its digits", () => {
    const PATH = "routes:\n  - when: { channel_id: 123456789012345678 }\n    system: a.md";
    const snapshot = snapshotOf({ ...v2, PATH, ...prompts("a.md") });
    expect(systemPath(snapshot, { channelId: "123456789012345678" })).toBe("a.md");
    expect(systemPath(snapshot, { channelId: "123456789012345680" })).toBeNull();
  });

  test("passes a rule over only when all of unless holds", () => {
    const PATH = "- name: logs\n  unless: { role: mod, channel: '*-log' }\n  system: a.md";
    const snapshot = snapshotOf({ ...v2, PATH, ...prompts("a.md") });
    expect(systemPath(snapshot, { role: "mod", channel: "Audit Log" })).toBeNull();
    expect(systemPath(snapshot, { role: "mod", channel: "blog" })).toBe("a.md");
  });

  test.each([
    ["wen: { channel: a }", "Did you mean when?"],
    ["when: { chanel: a }", "Did you mean channel?"],
    ["channel: a", 'below "when:"'],
    ["when: { conversation: meeting }", "Use category"],
    ["when:\n      channel: #help", "quoting"],
  ])("skips a rule with %j rather than applying it everywhere", (condition, suggestion) => {
    const PATH = `routes:\n  - system: a.md\n    ${condition}\n  - system: b.md`;
    const snapshot = snapshotOf({ ...v2, PATH, ...prompts("a.md", "b.md") });
    expect(systemPath(snapshot, { channel: "a" })).toBe("b.md");
    expect(snapshot.problems).toMatchObject([
      { severity: "error", suggestion: expect.stringContaining(suggestion) },
    ]);
  });

  test("never lets an emoji and a wildcard fold into a match for every channel", () => {
    const PATH = "routes:\n  - when: { channel: ['🎫-*', help] }\n    system: a.md";
    const snapshot = snapshotOf({ ...v2, PATH, ...prompts("a.md") });
    expect(["general", "help"].map((channel) => systemPath(snapshot, { channel }))).toEqual([null, "a.md"]);
    expect(snapshot.problems).toMatchObject([{ severity: "warning", line: 2 }]);
  });

  test("tries the .md twin of an invalid .yaml file, also from a line", () => {
    const files = { ...v2, PATH: "a.yaml", ...prompts("a.md") };
    expect(systemPath(snapshotOf({ ...files, "a.yaml": "prompt: Hi" }))).toBe("a.yaml");
    expect(systemPath(snapshotOf({ ...files, "a.yaml": "prompt: [" }))).toBe("a.md");
  });
});

test("explains why each route lost", () => {
  const snapshot = snapshotOf({
    PATH: "any.md\nchannels/news.md\nc/{channel}.md\nr/{role}.md\np/{perspective}.md\n{type}.md",
    ...prompts("any.md", "channels/news.md", "detailed.md", "system/default.md"),
    "r/member.md": "Fine.\nNow eval(this)",
  });
  const { tried } = explainPrompts(snapshot, { channelId: "42", channel: "Help" });
  expect(
    tried.filter(({ slot }) => slot === "system").map(({ line, outcome, reason }) => [line, outcome, reason]),
  ).toEqual([
    [2, "condition", "It needs channel news, but this has 42 or help."],
    [3, "missing", "There is no c/42.md or c/help.md."],
    [4, "invalid", expect.stringContaining('r/member.md is invalid at line 2. "eval(" looks like code')],
    [5, "no-value", "{perspective} has no value."],
    [6, "chosen", "It is the first to match."],
    [1, "outranked", "It matches, but line 6 of PATH ({type}.md) is tried first."],
    [null, "outranked", "It matches, but line 6 of PATH ({type}.md) is tried first."],
  ]);
});

test("explains a file once, though a conventional route leads to it too", () => {
  const files = { PATH: "{type}.md\nsystem/default.md", ...prompts("detailed.md", "system/default.md") };
  const { tried } = explainPrompts(snapshotOf(files), {});
  expect(tried.filter(({ path }) => path === "system/default.md")).toMatchObject([{ line: 2 }]);
});

test("tells apart contexts whose names run together alike", () => {
  const snapshot = snapshotOf({ PATH: "{channel}/{role}.md", ...prompts("a/bc.md", "ab/c.md") });
  for (const [channel, role] of [
    ["a", "bc"],
    ["ab", "c"],
    ["a", "bc"],
  ])
    expect(systemPath(snapshot, { channel, role })).toBe(`${channel}/${role}.md`);
});

test("offers the perspectives that a repository adds, however its routes name them", () => {
  const lines = snapshotOf({
    PATH: "perspectives/Legal/system.md\np/{perspective}-{type}.md\nq/{perspective}.md\n{perspective}/{type}.md",
    ...prompts("q/README.md", "system/brief.md", "user/brief.md"),
    ...prompts("p/new-member-brief.md", "p/stray.md", "q/default.md", "q/developer.md"),
    "q/broken.md": "",
  });
  expect(perspectivesOf(lines)).toEqual([...PERSPECTIVES, "legal", "new-member"]);
  const rules = snapshotOf({
    ...v2,
    PATH: "routes:\n  - { when: { perspective: [lore, 'x*'] }, user: a.md }",
  });
  expect(rules.perspectives).toEqual(["lore"]);
});

test("in v2 a conventional file may be YAML, and Markdown of the same name still comes first", () => {
  const files = { "schema-version": "v2", "system/detailed.yaml": "prompt: Summarize." };
  expect(systemPath(snapshotOf(files))).toBe("system/detailed.yaml");
  expect(systemPath(snapshotOf({ ...files, ...prompts("system/detailed.md") }))).toBe("system/detailed.md");
  expect(systemPath(snapshotOf({ ...files, "schema-version": "v1" }))).toBeNull();
});
