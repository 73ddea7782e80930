import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { changeSetting, loadPreferences, settingKey } from "../../../../libs/catalog/preferences/index.ts";
import { tempFolder } from "../../../support/binary.ts";

const USER = ".config/guildbrief/config.jsonc";
const WORKSPACE = "project/.guildbrief/config.jsonc";

function surroundings(files: Record<string, string | Uint8Array>, env = {}) {
  const home = tempFolder({ "project/.git/HEAD": "", "project/src/a.txt": "", ...files });
  return { home, cwd: join(home, "project/src"), env: { HOME: home, ...env } };
}

test("the user's file wins for the user's settings, and the workspace's for the project's", async () => {
  const here = surroundings(
    {
      [USER]: '{ "max_dollars": 2, "merge_strategy": "update", "section_tokens": "500" }',
      [WORKSPACE]:
        '// Shared\n{ "max_dollars": 9, "merge_strategy": "deep", "concurrency": 2, "prompt_catalog_dir": "./p", }',
    },
    { GUILDBRIEF_MODEL: "openai/local", GUILDBRIEF_REQUEST_BUDGET_USD: "7" },
  );
  const { values, origins } = await loadPreferences(here);
  const shown = Object.entries(values).map(([key, value]) => [key, [value, origins[key].source]]);
  expect(Object.fromEntries(shown)).toMatchObject({
    max_dollars: [2, "user"],
    concurrency: [2, "workspace"],
    merge_strategy: ["deep", "workspace"],
    section_tokens: [500, "user"],
    prompt_catalog_dir: [join(here.home, "project/p"), "workspace"],
    default_model: ["openai/local", "environment"],
    max_input_chars: [2_000_000, "built-in"],
  });
});

test("a file that is named beats both, and must exist", async () => {
  const here = surroundings({
    [USER]: '{"max_dollars": 2}',
    "project/src/c.json": Buffer.from('\uFEFF{"max_dollars": 0}', "utf16le"),
  });
  expect((await loadPreferences({ ...here, configFile: "c.json" })).values.max_dollars).toBe(0);
  await expect(loadPreferences({ ...here, configFile: "d.json" })).rejects.toMatchObject({
    code: "CONFIG_NOT_FOUND",
  });
});

test("secrets and addresses are no settings, and their values are never shown", async () => {
  const file = '{"api_key": "sk-secret", "OPENAI_BASE_URL": "http://127.0.0.1:9", "max_dolars": 1}';
  const preferences = await loadPreferences(surroundings({ [WORKSPACE]: file }));
  expect(preferences.warnings).toEqual([
    expect.stringMatching(/"api_key".*only from the environment/),
    expect.stringMatching(/"OPENAI_BASE_URL".*only from the environment/),
    expect.stringMatching(/Did you mean "max_dollars"/),
  ]);
  expect(JSON.stringify(preferences)).not.toMatch(/sk-secret|127\.0/);
  await expect(settingKey("github_token")).rejects.toThrow(/only from the environment/);
});

test.each([
  ['{\n"max_dollars": 1\n"concurrency": 2}', /comma expected on line 3/],
  ['{"max_dollars": "lots"}', /max_dollars must be a number from 0/],
  ["[1]", /one JSON object/],
])("a broken file is refused: %j", async (text, message) => {
  await expect(loadPreferences(surroundings({ [USER]: text }))).rejects.toThrow(message);
});

test("a change keeps comments where they were", async () => {
  const here = surroundings({ [USER]: '// Mine\n{\n    // Careful\n    "max_dollars": "bad" // a day\n}\n' });
  await changeSetting({ key: "max_dollars", typed: ".25", layer: "user" }, here);
  await changeSetting({ key: "default_model", typed: "openai/local", layer: "user" }, here);
  await changeSetting({ key: "concurrency", typed: "2", layer: "user" }, here);
  await changeSetting({ key: "concurrency", layer: "user" }, here);
  expect(readFileSync(join(here.home, USER), "utf8")).toBe(
    '// Mine\n{\n    "default_model": "openai/local",\n    // Careful\n    "max_dollars": 0.25 // a day\n}\n',
  );
});

test.each([
  ["", undefined, ""],
  ["// Mine", "2", '// Mine\n{\n  "concurrency": 2\n}\n'],
  ['{"concurrency": 1, "concurrency": 3}', "2", '{"concurrency": 2}\n'],
  [
    '{\n  "max_dollars": 1, // a, b\n  /* c */\n  "concurrency": 3\n}',
    undefined,
    '{\n  "max_dollars": 1 // a, b\n  /* c */\n}\n',
  ],
  [
    '{\n  "concurrency": 3 /* a, b */,\n  // c\n  "max_dollars": 1\n}',
    undefined,
    '{\n  /* a, b */\n  // c\n  "max_dollars": 1\n}\n',
  ],
])("changes %j to have %s", async (text, typed, expected) => {
  const here = surroundings({ [USER]: text });
  await changeSetting({ key: "concurrency", typed, layer: "user" }, here);
  expect(readFileSync(join(here.home, USER), "utf8")).toBe(expected);
});

test("a folder set for the workspace is stored from its root, and a wrong value is refused", async () => {
  const here = surroundings({});
  await changeSetting({ key: "prompt_catalog_dir", typed: "prompts", layer: "workspace" }, here);
  await expect(
    changeSetting({ key: "concurrency", typed: "1.5", layer: "workspace" }, here),
  ).rejects.toMatchObject({
    suggestion: "It must be a whole number from 1 to 32.",
  });
  expect(JSON.parse(readFileSync(join(here.home, WORKSPACE), "utf8"))).toEqual({
    $schema: "./config.schema.json",
    prompt_catalog_dir: "./src/prompts",
  });
});

test("a file that can't be written is not called faulty", async () => {
  const here = surroundings({});
  // Permissions wouldn't stop root, but a link to nowhere does.
  symlinkSync("unmounted/config", join(here.home, ".config"));
  await expect(changeSetting({ key: "concurrency", typed: "2", layer: "user" }, here)).rejects.toMatchObject({
    code: "UNWRITABLE_OUTPUT",
    message: expect.stringMatching(/config\.jsonc can't be written: [a-z ]+\.$/),
  });
});
