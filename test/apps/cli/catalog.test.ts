import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { guildbrief, tempFolder } from "../../support/binary.ts";

const prompts = {
  "p/a.md": '---\ndescription: "Tidy \\e[31mcode"\ntags: [code, Style]\n---\nA.',
  "p/b.md": "---\nname: Review code\ntags: [code]\n---\nB.",
  "p/broken.md": "",
};

test("list prints a table, warns of a bad file, and sees an edit and a deletion", async () => {
  const home = tempFolder(prompts);
  const list = (...options: string[]) => guildbrief(["list", "--prompts", "p", ...options], { home });
  expect(await list()).toMatchObject({
    code: 0,
    stdout: "KEY  LAYER    DESCRIPTION\na    catalog  Tidy [31mcode\nb    catalog  B.\n",
    stderr: expect.stringMatching(/^warning: broken.md:1: The prompt is empty/),
  });

  writeFileSync(join(home, "p/a.md"), "# Edited");
  rmSync(join(home, "p/b.md"));
  expect((await list("--api")).json().prompts).toMatchObject([{ key: "a", name: "Edited" }]);
});

test("list says the same from its cache, where a broken file still hides a lower layer's prompt", async () => {
  const home = tempFolder({
    ".guildbrief/prompts/translate.md": "",
    ".guildbrief/prompts/code/review.md": "---\ntags: [code]\n---\nReview {{ input_text }}",
  });
  const list = async () => (await guildbrief(["list", "--api"], { home })).stdout;
  const first = await list();
  const keys = JSON.parse(first).prompts.map(({ key }) => key);
  expect(keys).toContain("code/review");
  expect(keys).not.toContain("translate");
  expect(await list()).toBe(first);
});

test("list filters by tags and words", async () => {
  const home = tempFolder(prompts);
  const list = (line: string) => guildbrief(`list --prompts p ${line}`.split(" "), { home });
  expect((await list("--tag code --tag style --keys-only")).stdout).toBe("a\n");
  expect((await list("--search REVIEW --api")).json()).toMatchObject({ prompts: [{ key: "b" }], count: 1 });
});

test("list loads none of the heavy libraries once its index is written", async () => {
  const report = `process.on("exit", () => console.error(...Object.keys(require.cache), ...process.moduleLoadList));`;
  const home = tempFolder({ "report.cjs": report, ".guildbrief/config.jsonc": '{ "max_dollars": 2 }' });
  const env = { NODE_OPTIONS: "--require ./report.cjs" };
  const packages = async () =>
    new Set(
      (await guildbrief(["list"], { home, env })).stderr.match(
        /(?<=node_modules.)[\w-]+|(?<=NativeModule )crypto/g,
      ),
    );
  expect(await packages()).toContain("yaml");
  expect(await packages()).toEqual(new Set(["commander"]));
});

test("new starts a prompt that lists and validates", async () => {
  const home = tempFolder();
  const created = await guildbrief(["new", "writing/notes", "--description", 'Say: "hi"\n---', "--api"], {
    home,
  });
  expect(created.json().path).toBe(join(home, ".guildbrief/prompts/writing/notes.md"));

  const listed = await guildbrief(["list", "--category", "writing", "--api"], { home });
  expect(listed.json().prompts).toMatchObject([
    { key: "summarize" },
    { key: "writing/notes", description: 'Say: "hi"\n---' },
  ]);
  const validated = await guildbrief(["validate", ".guildbrief/prompts", "--api"], { home });
  expect(validated.json()).toMatchObject({ valid: true, problems: [] });
});

test("new suggests a command that works for a folder with a space in its name", async () => {
  const { stdout } = await guildbrief(["new", "notes", "--prompts", "my prompts"]);
  expect(stdout).toContain('--prompts "my prompts" --dry-run');
});

test("history lists the commits of a prompt on GitHub", async () => {
  const github = await startGitHub();
  onTestFinished(() => github.close());
  const repository = github.createRepository("acme/prompts", { files: { "a.md": "First." } });
  const commit = repository.commit({ "a.md": "Second." }, { message: "Reword" });
  const { json } = await guildbrief(["history", "a", "--prompts", repository.url, "--api"], {
    env: github.env,
  });
  expect(json()).toMatchObject({ count: 2, versions: [{ commit, subject: "Reword" }, {}] });
});

test("config sets a value, says when another file outranks it, and shows where each came from", async () => {
  const user = ".config/guildbrief/config.jsonc";
  const home = tempFolder({ [user]: '{ "max_dollars": 2 }' });
  const config = (line: string) => guildbrief(`config ${line}`.split(" "), { home });

  expect((await config("set --workspace max_dollars 5")).stderr).toContain(
    `${join(home, user)} sets max_dollars too`,
  );
  expect(JSON.parse(readFileSync(join(home, ".guildbrief/config.jsonc"), "utf8"))).toEqual({
    $schema: "./config.schema.json",
    max_dollars: 5,
  });
  expect((await config("get max_dollars")).stdout).toBe("2\n");
  expect((await config("show --api")).json()).toMatchObject({
    config: { max_dollars: 2 },
    sources: { max_dollars: { source: "user", from: join(home, user) }, concurrency: { source: "built-in" } },
  });
  expect((await config("list")).stdout).toMatch(/^merge_strategy +project +preserve /m);
});
