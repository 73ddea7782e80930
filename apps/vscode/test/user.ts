import { basename, join } from "node:path";
import type { Page } from "playwright-core";

/** What a person does in the editor, by keyboard and mouse. */
export function userOf(page: Page, workspace: string) {
  const picker = page.locator(".quick-input-widget");
  const field = picker.locator(".quick-input-box input");
  const row = (text: string) => picker.getByRole("option", { name: text }).first();

  async function choose(typed: string, shown: string) {
    await page.keyboard.press("F1");
    await field.fill(typed);
    await row(shown).click();
  }

  return {
    picker,
    row,
    command: (title: string) => choose(`>${title}`, title),
    pick: (text: string) => row(text).click(),

    async open(path: string) {
      await choose(join(workspace, path), basename(path));
      await page
        .locator(`.editor-group-container.active .monaco-editor.focused[data-uri$="/${path}"]`)
        .waitFor();
    },

    async answer(question: string, text: string) {
      await picker.getByText(question).first().waitFor();
      await field.fill(text);
      await field.press("Enter");
    },

    async append(text: string) {
      await page.keyboard.press("ControlOrMeta+End");
      await page.keyboard.insertText(text);
    },

    async dragDivider(pixels: number) {
      const edge = await page.locator(".editor-group-container").last().boundingBox();
      if (!edge) throw new Error("No editor is open.");
      await page.mouse.move(edge.x, edge.y + 10);
      await page.mouse.down();
      await page.mouse.move(edge.x + pixels, edge.y + 10, { steps: 2 });
      await page.mouse.up();
    },

    notification: (text: string | RegExp) => page.locator(".notification-toast", { hasText: text }).first(),
    suggestions: () => page.locator(".suggest-widget.visible .monaco-list-row .label-name").allInnerTexts(),
    editorText: async (name: string) =>
      (await page.locator(`.monaco-editor[data-uri*="${name}"] .view-lines`).innerText()).replaceAll(
        "\u00A0",
        " ",
      ),
    screenshot: (name: string) =>
      page.screenshot({ path: join(import.meta.dirname, `../.cache/screenshots/${name}.png`) }),
  };
}
