import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import axe from "axe-core";
import type { Browser, BrowserContextOptions, Locator, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../../libs/base/installation.ts";
import { hoursAgo, newGuild } from "../../libs/bot/support.ts";
import type { Member } from "../../stand-ins/discord/index.ts";
import { chromiumPath, launchBrowser } from "../../support/browser.ts";
import { useDashboard } from "../../support/dashboard.ts";
import { linkFor, signIn } from "../../support/sign-in.ts";

const MARKUP = `<img src=x onerror="document.title='ran'">`;
const PAGES = ["Channels", "Prompts", "Versions", "Digests", "Settings", "Overview"];

test("the page weighs at most 150 KB gzipped before the editor", () => {
  const folder = packagePath("dist/apps/dashboard");
  const files = readdirSync(folder).filter((name) => !name.startsWith("codemirror-"));
  expect(files).toContain("main.js");
  const bytes = files.reduce((sum, name) => sum + gzipSync(readFileSync(`${folder}/${name}`)).length, 0);
  expect(bytes).toBeLessThan(150_000);
});

describe.skipIf(!chromiumPath)("in Chromium", () => {
  const { bot, server } = useDashboard();
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  /** Signs in by keyboard. The test fails if the page throws, breaks its policy or asks another host. */
  async function open(member: Member, options?: BrowserContextOptions) {
    const context = await browser.newContext(options);
    const page = await context.newPage();
    const faults: string[] = [];
    page.on("pageerror", ({ message }) => faults.push(message));
    page.on(
      "console",
      (entry) => entry.text().includes("Content Security Policy") && faults.push(entry.text()),
    );
    page.on(
      "request",
      (request) => request.url().startsWith(server.dashboardUrl!) || faults.push(request.url()),
    );
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });

    await page.goto(await linkFor(member));
    await page.getByRole("button", { name: "Sign in" }).press("Enter");
    await page.getByRole("navigation").waitFor();
    return {
      page,
      visit: (name: string) => page.getByRole("navigation").getByRole("link", { name }).press("Enter"),
      press: (name: string) => page.getByRole("button", { name, exact: true }).click(),
      see: (text: string) => page.getByText(text).first().waitFor(),
      editor: page.getByRole("textbox", { name: /^Text of/ }),
    };
  }

  /** By pasting. Playwright's `fill` has Chromium edit the page itself, with inline styles that the policy refuses. */
  async function replaceText(editor: Locator, text: string) {
    await editor.press("ControlOrMeta+a");
    await editor.evaluate((element, pasted) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", pasted);
      element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
    }, text);
  }

  async function faultsOf(page: Page) {
    await page.locator("main .card").first().waitFor();
    await page.locator(".loading, .editor:empty").first().waitFor({ state: "detached" });
    return page.evaluate(`(async () => {
      const { violations } = await axe.run();
      const overflow = document.documentElement.scrollWidth > innerWidth ? ["scrolls sideways"] : [];
      return [...overflow, ...violations.map(({ id, nodes }) => id + ": " + nodes[0].html)];
    })()`);
  }

  test("a draft is checked, completed, kept, tried, saved over a conflict and rolled back", async () => {
    const { guild, general } = newGuild(bot);
    general.fill(5, undefined, { start: hoursAgo(1) });
    const { page, visit, press, see, editor } = await open(guild.owner);
    await visit("Prompts");
    await replaceText(editor, "Be brief.\nGreet {chanel}.");
    await see("system/default.md, line 2");
    await page.locator(".cm-line:nth-child(2) [class*=cm-lintRange]").first().waitFor();

    await replaceText(editor, "Be a pirate in ");
    await editor.pressSequentially("{guild_n");
    await page.getByRole("option", { name: "guild_name" }).click();
    await page.reload();
    await see(`Be a pirate in ${guild.name}`);

    bot.model.always(({ system }) => `- ${system.includes("pirate") ? "Ahoy" : "Hello"} ${MARKUP} [m1]`);
    await page.getByLabel("Channel").selectOption("#general");
    await press("Try it");
    await see("Ahoy");
    expect(await page.locator(".summary").allTextContents()).toEqual([
      expect.stringContaining("Hello"),
      expect.stringContaining("Ahoy"),
    ]);
    expect(await page.locator("main img").count()).toBe(0);

    const other = await signIn(guild.owner);
    await other.call("save", { edits: { "system/default.md": "Be a poet." } });
    await press("Save");
    await see("Someone else has changed the prompts");
    await page.locator("del", { hasText: "Be a poet." }).waitFor();
    await press("Save anyway");
    await see("Saved, and live");

    await visit("Versions");
    await page.locator("ins", { hasText: "Be a pirate" }).waitFor();
    await press("Roll back");
    await press("Confirm");
    await see("Pinned to");
    expect((await other.call("prompts")).first.text).toBe("Be a poet.");
  });

  test("a new server picks a template, excludes a channel, makes a digest and is audited", async () => {
    const guild = bot.discord.addGuild({ name: MARKUP });
    const bugs = guild.addChannel({ name: "bug-reports" });
    const { page, visit, press, see } = await open(guild.owner, {
      viewport: { width: 360, height: 740 },
      colorScheme: "dark",
    });
    await page.getByRole("heading", { name: MARKUP }).waitFor();
    await page.getByRole("button", { name: /^Support/ }).click();
    await see("Written here");

    await visit("Channels");
    await page
      .getByRole("listitem")
      .filter({ hasText: "#bug-reports" })
      .getByText("channels/bug-reports.md")
      .waitFor();
    await page.getByRole("switch", { name: "Exclude bug-reports" }).press("Space");
    await see("bug-reports is excluded");
    bugs.fill(2, undefined, { start: hoursAgo(1) });
    expect((await guild.owner.run("summarize", { channel: bugs }).reply()).content).toContain("excluded");

    await visit("Digests");
    await page.getByLabel("#general", { exact: true }).check();
    await press("Create digest");
    await see("Daily at 09:00 (UTC)");
    await press("Pause");
    await page.getByRole("button", { name: "Resume" }).waitFor();

    await visit("Settings");
    await page.getByLabel("Time zone").fill("berlin");
    await press("Set zone");
    for (const deed of ["Europe/Berlin", "Paused a digest", "Edited the prompts", "#bug-reports"]) {
      await page.getByRole("cell", { name: deed }).waitFor();
    }

    await page.evaluate(axe.source);
    for (const name of PAGES) {
      await visit(name);
      await page.getByRole("link", { name, exact: true }).and(page.locator("[aria-current]")).waitFor();
      expect(await faultsOf(page), name).toEqual([]);
    }
  });

  test("a repository is connected, charted, offered a draft and experimented on, until its admin leaves", async () => {
    const { guild, general } = newGuild(bot);
    const admin = guild.addMember({
      name: "cy",
      roles: [guild.addRole({ name: "Admins", permissions: ["Administrator"] })],
    });
    const repository = bot.github.createRepository("acme/dashboard", {
      files: { "schema-version": "v1", "system/default.md": "Be brief." },
    });
    repository.setBranch("shorter", repository.head());
    general.fill(3, undefined, { start: hoursAgo(1) });
    await admin.run("summarize").reply();

    const { page, visit, press, see, editor } = await open(admin);
    await page.evaluate(axe.source);
    await page.getByLabel("Repository").fill("acme/dashboard");
    await press("Connect");
    await see("Repository connected");
    await see("1 in 30 days");
    expect(await faultsOf(page)).toEqual([]);

    await visit("Prompts");
    await replaceText(editor, "Be briefer.");
    const link = await page.getByRole("link", { name: "Open GitHub's editor" }).getAttribute("href");
    expect(link).toBe("https://github.com/acme/dashboard/edit/main/system/default.md");
    await press("Try it");
    await see("23 messages");
    expect(await faultsOf(page)).toEqual([]);

    await visit("Versions");
    await page.getByLabel("Branch").fill("shorter");
    await press("Start");
    await see("too few votes to tell");
    expect(await faultsOf(page)).toEqual([]);

    admin.setRoles([]);
    await press("Pin here");
    await see("You can no longer manage this server's prompts.");
  });
});
