import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import {
  changeSetting,
  configSchema,
  loadPreferences,
  SETTINGS,
} from "../../../../libs/catalog/preferences/index.ts";
import { tempFolder } from "../../../support/binary.ts";
import { isolatedEnv } from "../../../support/environment.ts";

const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), "utf8"));

test("the schema accepts just what each setting does", () => {
  const validate = new Ajv().compile(configSchema());
  for (const [key, { type }] of Object.entries(SETTINGS))
    for (const value of [-1, 0, 1.5, 20, 1e9, " ", "deep", { a: "b" }, { a: 1 }, [], true])
      expect([key, value, validate({ [key]: value })]).toEqual([key, value, type.accepts(value)]);
  expect(validate({ max_dolars: 1 })).toBe(false);
});

test('the extension has the output of "guildbrief config schema"', () => {
  const [{ url }] = readJson("apps/vscode/package.json").contributes.jsonValidation;
  expect(readJson("apps/vscode", url)).toEqual(configSchema());
});

test("a new file, in the workspace that is named, points editors at the schema", async () => {
  const home = tempFolder({ "other/a.txt": "" });
  const surroundings = { cwd: home, env: { ...isolatedEnv(home), GUILDBRIEF_WORKSPACE_ROOT: "other" } };
  await changeSetting({ key: "concurrency", typed: "2", layer: "workspace" }, surroundings);
  const folder = join(home, "other/.guildbrief");
  expect(readJson(folder, readJson(folder, "config.jsonc").$schema)).toEqual(configSchema());
  await expect(loadPreferences({ ...surroundings, workspaceRoot: "other/a.txt" })).rejects.toMatchObject({
    code: "WORKSPACE_NOT_FOUND",
  });
});
