import { describe, expect, test } from "vitest";
import {
  compileSnapshot,
  explainPrompts,
  parseAllowedGuilds,
  renderPrompts,
  selectFiles,
} from "../../../libs/prompts/index.ts";
import {
  ALIAS_BOMB,
  type Files,
  prompts,
  SAVED_AS,
  snapshotOf,
  sourceFiles,
  systemPath,
} from "../../support/prompt-files.ts";

const many = <Item>(count: number, make: (index: number) => Item) =>
  Array.from({ length: count }, (_, index) => make(index));
const entries = (count: number, extension: string, size: number) =>
  many(count, (index) => ({ path: `f${index}${extension}`, size }));
const KB = 1024;

test("the schema version is read in any case, and is v1 with a warning when missing", () => {
  expect(snapshotOf({ "schema-version": "\uFEFF V2 \r\n" })).toMatchObject({
    schemaVersion: "v2",
    problems: [],
  });
  expect(compileSnapshot([])).toMatchObject({
    snapshot: { schemaVersion: "v1", problems: [{ severity: "warning", file: "schema-version" }] },
  });
});

test.each<[string, string, Files]>([
  ["an unknown schema", "unknown-schema", { "schema-version": "v3" }],
  ["an empty schema", "unknown-schema", { "schema-version": "" }],
  ["a schema named like a method", "unknown-schema", { "schema-version": "constructor" }],
  ["only bad routes", "no-valid-route", { PATH: "../a.md\n{nope}.md" }],
  ["broken YAML", "no-valid-route", { PATH: "routes:\n  a: {type}/a.md" }],
  ["an alias bomb", "no-valid-route", { PATH: `${ALIAS_BOMB}\nroutes:\n  a: a.md` }],
  ["rules in v1", "no-valid-route", { PATH: "routes:\n  - system: a.md" }],
  ["a binary PATH", "no-valid-route", { PATH: "a\0.md" }],
  ["501 lines", "too-large", { PATH: many(501, (index) => `${index}.md`).join("\n") }],
  [
    "501 rules",
    "too-large",
    { "schema-version": "v2", PATH: `routes: [${many(501, () => "{user: a.md}").join()}]` },
  ],
  ["a huge PATH", "too-large", { PATH: "#".repeat(513 * KB) }],
  ["2,001 prompts", "too-large", prompts(...many(2_001, (index) => `${index}.md`))],
])("a commit with %s is refused", (_, reason, files) => {
  expect(compileSnapshot(sourceFiles(files))).toMatchObject({
    ok: false,
    reason,
    problems: expect.arrayContaining([expect.objectContaining({ severity: "error" })]),
  });
});

test("a commit at the limits goes live", () => {
  const rule = (index: number) =>
    `  - when: { channel: [c${index}, "x-${index}-*"], type: detailed }\n    unless: { role: mod }\n    system: ${index}.md\n    user: 0.md`;
  const files = {
    "schema-version": "v2",
    PATH: `routes:\n${many(500, rule).join("\n")}`,
    ...prompts(...many(2_000, (index) => `${index}.md`)),
  };
  const snapshot = snapshotOf(files);
  expect(snapshot).toMatchObject({ routeCount: 500, promptCount: 2_000, problems: [] });
  expect(systemPath(snapshot, { channel: "c499" })).toBe("499.md");
});

test.each(["", "# nothing yet\n", "routes:\n"])("a PATH of %j leaves the conventional files", (PATH) => {
  expect(systemPath(snapshotOf({ PATH, ...prompts("system/default.md") }))).toBe("system/default.md");
});

test("a prompt deleted upstream is gone with the next snapshot, and the old snapshot is unchanged", () => {
  const before = snapshotOf(prompts("system/default.md", "system/detailed.md"));
  expect(systemPath(before)).toBe("system/detailed.md");
  expect(systemPath(snapshotOf(prompts("system/default.md")))).toBe("system/default.md");
  expect(systemPath(before)).toBe("system/detailed.md");
});

test("of two files that fold to one name, the same is used in any order, with a warning", () => {
  const paths = ["System/Default.md", "system/default.md"];
  for (const order of [paths, paths.toReversed()]) {
    const snapshot = snapshotOf(prompts(...order));
    expect(systemPath(snapshot)).toBe("system/default.md");
    expect(snapshot.problems).toMatchObject([
      { severity: "warning", message: expect.stringContaining(paths[0]!) },
    ]);
  }
});

test("a flood of problems is cut short, errors first", () => {
  const noisy = Object.fromEntries(many(20, (index) => [`${index}.md`, "{{ x }}\n".repeat(500)]));
  const { problems } = snapshotOf({ ...noisy, "z.md": "" });
  expect(problems).toHaveLength(1_001);
  expect(problems[0]).toMatchObject({ severity: "error", file: "z.md" });
});

describe("selecting from a listing", () => {
  const schema = { path: "schema-version", size: 3 };

  test("takes control files and prompts, and nothing else counts", () => {
    const others = [
      ...entries(5_000, ".png", 900 * KB),
      ...entries(3_000, ".yaml", 10),
      { path: "log.txt", size: 90_000 * KB },
    ];
    const wanted = ["PATH", "a/b.MD", "allowed-guilds", "c.txt"];
    expect(selectFiles([...others, ...wanted.map((path) => ({ path, size: 9 }))])).toEqual({
      ok: true,
      paths: wanted,
    });
  });

  test("refuses too many prompts, or too much text, before anything is downloaded", () => {
    expect(selectFiles(entries(2_000, ".md", 5 * KB)).ok).toBe(true);
    expect(selectFiles(entries(2_001, ".md", 1))).toMatchObject({ reason: "too-large" });
    expect(selectFiles(entries(205, ".md", 50 * KB))).toMatchObject({
      problems: [{ message: expect.stringContaining("10 MB") }],
    });
  });

  test("counts YAML files in v2 only, and downloads no more of them than it takes to tell", () => {
    const selection = selectFiles([schema, ...entries(5_000, ".yaml", 1)]);
    const paths = selection.ok ? selection.paths : [];
    expect(paths).toHaveLength(1 + 2_001);
    const compile = (version: string) =>
      compileSnapshot(sourceFiles({ ...prompts(...paths), "schema-version": version }));
    expect([compile("v1").ok, compile("v2").ok]).toEqual([true, false]);
  });
});

test("allowed-guilds holds ids and comments, and a bad line admits nobody", () => {
  const { guildIds, problems } = parseAllowedGuilds(
    SAVED_AS["UTF-16LE"]("# ours\n 111 # main\n222#test\n*\n33 44\n"),
  );
  expect([...guildIds]).toEqual(["111", "222"]);
  expect(problems.map(({ line }) => line)).toEqual([4, 5]);
});

describe.each([
  ["lines", "v1", "# Für alle\nsalons/{channel}.md\n{nope}.md\n"],
  ["named routes", "v1", "routes:\n  é: salons/{channel}.md\n"],
  ["rules", "v2", "routes:\n  - when: { channel: café }\n    system: salons/café.yaml\n"],
])("with PATH as %s", (_, version, PATH) => {
  const clean = {
    "schema-version": `${version}\n`,
    PATH,
    "salons/café.md": `---\ntemperature: 0.5\n---\n“Résumé” – 5 €\n{channel} {{ nope }}\n${"a line\n".repeat(6_000)}`,
    "salons/café.yaml": "prompt: |\n  Olé\n  ¿qué?\nincludes:\n  - salons/café.md\n",
  };
  function outcome(files: Files) {
    const snapshot = snapshotOf(files);
    const resolution = explainPrompts(snapshot, { channel: "Café" });
    const problems = snapshot.problems.filter(({ message }) => !message.includes("Windows-1252"));
    return {
      ...renderPrompts(resolution, {}),
      settings: resolution.settings,
      tried: resolution.tried,
      problems,
    };
  }

  test.each(Object.entries(SAVED_AS))("files saved as %s give what clean ones do", (name, save) => {
    const saved = Object.fromEntries(Object.entries(clean).map(([path, text]) => [path, save(text)]));
    expect(outcome(clean).system).toContain("“Résumé” – 5 €\nCafé");
    expect(outcome(saved)).toEqual(outcome(clean));
    expect(JSON.stringify(snapshotOf(saved).problems).includes("Windows-1252")).toBe(name === "Windows-1252");
  });
});
