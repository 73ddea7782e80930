import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { packagePath } from "../../../libs/base/installation.ts";
import { startModel } from "../../../test/stand-ins/model/index.ts";
import { binaryPath, isolatedEnv } from "../../../test/support/environment.ts";
import { startEditor } from "./code-server.ts";
import { userOf } from "./user.ts";

// One visit to one window: each test carries on from the one before.

const home = mkdtempSync(join(tmpdir(), "guildbrief-vscode-"));
const workspace = join(home, "community");
const read = (path: string) => readFileSync(join(workspace, path), "utf8");
const exists = (path: string) => existsSync(join(workspace, path));
function write(path: string, text: string) {
  mkdirSync(dirname(join(workspace, path)), { recursive: true });
  writeFileSync(join(workspace, path), text);
}
const configure = (settings: object) => write(".vscode/settings.json", JSON.stringify(settings));

const LINK = "[Click](command:workbench.action.closeWindow)";
cpSync(packagePath("examples/default"), join(workspace, "prompts"), { recursive: true });
write("talk.md", "# Game night\n\nWe meet on Friday at eight.\nBring a controller.\n");
write(".guildbrief/prompts/odd.md", `---\nname: "Odd $(bug) ${LINK}"\n---\nRepeat the text.\n`);
write(
  "tools/cli.mjs",
  `(await import("node:fs")).writeFileSync("chosen", "");\nawait import(${JSON.stringify(binaryPath)});`,
);
configure({
  "guildbrief.cliPath": "tools/cli.mjs",
  "guildbrief.defaultModel": "anthropic/claude-the-workspaces",
});
mkdirSync(join(home, "bin"));
symlinkSync(binaryPath, join(home, "bin/guildbrief"));
const PATH = [join(home, "bin"), dirname(process.execPath), "/usr/bin", "/bin"].join(delimiter);
// The editor takes its environment from a login shell, which may reset PATH.
writeFileSync(join(home, ".profile"), `export PATH="${PATH}"\n`);

const model = await startModel();
const env = { ...isolatedEnv(home), ...model.env, PATH, TMPDIR: join(home, "tmp") };
mkdirSync(env.TMPDIR);
const editor = await startEditor({
  home,
  workspace,
  env,
  userSettings: { "guildbrief.defaultModel": "anthropic/claude-haiku-5-5" },
});
const { page } = editor;
const user = userOf(page, workspace);
const preview = page.frameLocator("iframe.webview").frameLocator("#active-frame");

afterEach(async ({ task }) => {
  if (task.result?.state === "fail") await user.screenshot(`failed ${task.name.slice(0, 30)}`);
  await page.keyboard.press("Escape");
  model.reset();
  await user.command("Notifications: Clear All Notifications");
  await user.command("View: Close All Editor Groups");
  await vi.waitUntil(async () => {
    const discard = page.getByRole("button", { name: "Don't Save" });
    if (await discard.isVisible()) await discard.click();
    return (await page.locator(".tabs-container .tab").count()) === 0;
  }, 60_000);
});

afterAll(async () => {
  await editor.close();
  await model.close();
  rmSync(home, { recursive: true, force: true, maxRetries: 5 });
});

async function run(prompt: string) {
  await user.command("guildbrief: Run Prompt on Active File");
  await user.pick(prompt);
}

test("a workspace chooses the executable and adds prompts only once it is trusted", async () => {
  await user.command("guildbrief: Refresh Prompt Catalog");
  await user.notification("The catalog has 4 prompts.").waitFor();
  expect([exists("chosen"), existsSync(join(home, "chosen"))]).toEqual([false, false]);

  await user.command("Workspaces: Manage Workspace Trust");
  await page
    .getByRole("button", { name: /^Trust\b/ })
    .first()
    .click();
  await page.getByText("You trust this folder").waitFor();
  await user.command("guildbrief: Refresh Prompt Catalog");
  await user.notification("The catalog has 5 prompts.").waitFor();
  expect(exists("chosen")).toBe(true);
});

test("runs a prompt on unsaved text with the user's model, and opens the result beside it", async () => {
  await user.open("talk.md");
  await user.append("Snacks are welcome.");
  model.next("# Soirée jeux\n\nRendez-vous vendredi à huit heures.");
  await user.command("guildbrief: Run Prompt on Active File");
  await user.row("Translate").waitFor();
  await user.screenshot("prompts");
  await user.pick("Translate");
  await user.answer("Translate: target_lang", "French");
  await user.row("Save these values").waitFor();
  await user.screenshot("variables");
  await user.pick("Run");

  await user
    .notification(/Wrote talk\.translate\.md: anthropic\/claude-haiku-5-5, \$0\.\d+, [\d.]+ s/)
    .waitFor();
  await expect.poll(() => user.editorText("talk.translate.md")).toContain("Rendez-vous vendredi");
  await user.screenshot("result");
  expect(model.requests).toMatchObject([
    { system: expect.stringContaining("French"), user: expect.stringContaining("Snacks are welcome.") },
  ]);
  expect(read("talk.translate.md")).toContain("Rendez-vous vendredi");
  expect(await page.locator(".editor-group-container").nth(1).innerText()).toContain("talk.translate.md");
  expect(read("talk.md")).not.toContain("Snacks");
  expect(exists(".guildbrief/variables.jsonc")).toBe(false);
  await page.keyboard.press("ControlOrMeta+s");
  await expect.poll(() => read("talk.md")).toContain("Snacks");
});

test("runs on a selection, remembers and saves its variables, and asks before overwriting", async () => {
  const earlier = read("talk.translate.md");
  await user.open("talk.md");
  await page.keyboard.press("ControlOrMeta+Home");
  await page.keyboard.press("Shift+End");
  await run("Translate");
  await user.pick("Save these values");
  await user.row("Saved").waitFor();
  expect(JSON.parse(read(".guildbrief/variables.jsonc"))).toEqual({ target_lang: "French" });
  await user.pick("Run");

  await page.getByText("talk.translate.md already exists.").waitFor();
  await page.getByRole("button", { name: "Keep Both" }).click();
  await user.notification("Wrote talk.translate.2.md").waitFor();
  expect(model.requests).toMatchObject([{ user: "# Game night" }]);
  expect(read("talk.translate.md")).toBe(earlier);
});

test("shows a prompt's name as text, and cancels its run", async () => {
  const gate = model.hold();
  await user.open("talk.md");
  await user.command("guildbrief: Run Prompt on Active File");
  expect(await user.row("Odd").locator(".codicon-bug").count()).toBe(0);
  await user.pick("Odd");
  await expect.poll(() => gate.waiting).toBe(1);

  const progress = user.notification("command:workbench.action.closeWindow");
  await progress.getByRole("button", { name: "Cancel" }).waitFor();
  expect(await progress.locator(".notification-list-item-message a").count()).toBe(0);
  await user.screenshot("progress");
  await progress.getByRole("button", { name: "Cancel" }).click();
  await expect
    .poll(() => readdirSync(join(home, "tmp")).filter((name) => name.startsWith("guildbrief-")))
    .toEqual([]);
  gate.release();
  expect(exists("talk.odd.md")).toBe(false);
});

test("runs on a file that has never been saved", async () => {
  model.next("A reply without a file");
  await user.command("File: New Untitled Text File");
  await page.locator(".monaco-editor.focused").waitFor();
  await user.append("Some passing thought");
  await run("Odd");
  await user.notification("Done, and not saved").waitFor();
  await expect.poll(() => user.editorText("Untitled-2")).toContain("A reply without a file");
  expect(model.requests).toMatchObject([{ user: "Some passing thought" }]);
});

test("creates a prompt, completes its variables, and marks its mistakes", async () => {
  await user.command("guildbrief: Create Prompt");
  await user.answer("The key", "release-notes");
  await user.answer("Its name", "Release notes");
  await user.answer("What it does", "--help & more");
  await user.pick("This workspace");
  await page.locator('.monaco-editor.focused[data-uri$="release-notes.md"]').waitFor();
  expect(read(".guildbrief/prompts/release-notes.md")).toContain('description: "--help & more"');

  await user.append("{{");
  await page.keyboard.type(" ");
  await expect.poll(user.suggestions).toEqual(["audience", "input_text", "tone"]);
  await page.keyboard.press("Escape");
  await page.keyboard.press("ControlOrMeta+s");
  await expect.poll(() => page.locator(".squiggly-error").count()).toBe(1);
});

test("highlights PATH, completes its variables, and shows problems until they are mended", async () => {
  await user.open("prompts/PATH");
  const colourOf = (text: string) =>
    page
      .locator(".view-line span span", { hasText: text })
      .last()
      .evaluate((span) => getComputedStyle(span).color);
  const colours = async () =>
    new Set(await Promise.all(["brief", "{type}", "categories", "default.md"].map(colourOf)));
  await expect.poll(async () => (await colours()).size).toBe(4);

  await user.append("roles/");
  await page.keyboard.type("{");
  await expect.poll(user.suggestions).toContain("perspective");
  expect(await user.suggestions()).not.toContain("messages");
  await user.screenshot("completion");
  await page.keyboard.type("rol");
  await expect.poll(user.suggestions).toEqual(["role"]);
  await page.keyboard.press("Enter");
  await user.append("/{chanel}.md");
  await page.keyboard.press("ControlOrMeta+s");
  await expect.poll(() => read("prompts/PATH")).toContain("roles/{role}/{chanel}.md");
  await expect.poll(() => page.locator(".squiggly-error").count()).toBe(1);
  await page.keyboard.press("F8");
  await page.getByText("Did you mean").first().waitFor();
  await user.screenshot("problem");

  await page.keyboard.press("Escape");
  await user.command("Delete Line");
  await page.keyboard.press("ControlOrMeta+s");
  await expect.poll(() => page.locator(".squiggly-error").count()).toBe(0);
});

test("previews a context's prompts, and follows edits as text", async () => {
  const system = () => preview.locator("#system").innerText();
  await user.open("prompts/PATH");
  await page.keyboard.press("ControlOrMeta+Home");
  await user.command("View: Toggle Primary Side Bar Visibility");
  await user.command("guildbrief: Preview Summary Prompt");
  await expect.poll(system).toContain("system/detailed.md");
  await user.dragDivider(-130);
  await preview.getByLabel("Type").selectOption("brief");
  await expect.poll(system).toContain("system/brief.md");
  await preview.getByLabel("Category").fill("meeting");
  await expect.poll(system).toContain("categories/meeting/system.md");
  await preview.getByLabel("Server").fill("Night Owls");
  await preview.getByLabel("Channel").fill("announcements");
  await expect.poll(system).toContain("channels/announcements/system.md");
  await preview.getByText("Why this one").first().click();
  await user.screenshot("preview");

  await preview.getByRole("link", { name: "channels/announcements/system.md" }).click();
  await page.locator('.monaco-editor[data-uri$="announcements/system.md"]').click();
  await user.append("<b>Unsaved</b> in {channel}");
  await expect.poll(system).toContain("<b>Unsaved</b> in announcements");
  expect(read("prompts/channels/announcements/system.md")).not.toContain("Unsaved");
  await user.command("File: Revert File");
  await expect.poll(system).not.toContain("Unsaved");

  write("prompts/schema-version", "v9");
  await expect.poll(() => preview.locator("main").innerText()).toContain('"v9" is unknown');
});

test("says what to do when the CLI is missing", async () => {
  configure({ "guildbrief.cliPath": "tools/gone" });
  const refresh = async () => {
    await user.command("Notifications: Clear All Notifications");
    await user.command("guildbrief: Refresh Prompt Catalog");
    return user.notification(/The catalog has|no file/).innerText();
  };
  await expect.poll(refresh).toMatch(/There is no file at .*gone\. Install guildbrief/);
  await user.screenshot("missing");
  await user.notification("no file").getByRole("button", { name: "Show Log" }).click();
  await expect.poll(() => page.locator(".panel .view-lines").innerText()).toContain("tools/gone");
});
