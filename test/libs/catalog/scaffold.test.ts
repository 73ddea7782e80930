import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { copyPrompt, createPrompt } from "../../../libs/catalog/index.ts";
import { tempFolder } from "../../support/binary.ts";
import { catalogOf, promptFile } from "./support.ts";

test("a new prompt never overwrites a file", async () => {
  const folder = tempFolder({ "a.md": "Old." });
  await expect(createPrompt(folder, "a", "New.")).rejects.toMatchObject({ code: "PROMPT_EXISTS" });
  expect(readFileSync(join(folder, "a.md"), "utf8")).toBe("Old.");
});

test.each(["../outside", "a.md", "README", "a@b"])("%s can't be a key", async (key) => {
  await expect(createPrompt(tempFolder(), key, "New.")).rejects.toMatchObject({ code: "INVALID_PROMPT_KEY" });
});

test("a copy doesn't take the key that its original declares", async () => {
  const { prompts } = await catalogOf({ "a.md": promptFile("key: tidy\nname: A", "key: value") });
  expect(copyPrompt(prompts[0]!)).toBe(promptFile("name: A", "key: value"));
});
