// Draws the demo's summary, just as the bot sent it, into docs/images/summary.png. It needs Chromium.
import MarkdownIt from "markdown-it";
import { packagePath } from "../libs/base/installation.ts";
import { Cleanup } from "../libs/base/lifecycle.ts";
import type { Guild, SentMessage } from "../test/stand-ins/discord/index.ts";
import { launchBrowser } from "../test/support/browser.ts";
import { playSummary, SUMMARY_OPTIONS } from "./demo/members.ts";
import { asTyped, withNames } from "./demo/screen.ts";
import { setStage } from "./demo/stage.ts";

const CAPTION =
  "The bot's reply in <code>npm run demo</code>: an invented chat, and no model. " +
  "Drawn by a script; not a screenshot of Discord.";

const STYLE = `
  body { margin: 0; font: 15px/1.5 Inter, system-ui, sans-serif; color: #1f2328; }
  figure { margin: 0; padding: 20px 24px 16px; background: #f6f4ef; }
  article { margin: 12px 0; padding: 10px 20px 16px; background: #fff; border: 1px solid #d9d4c7; border-radius: 8px; }
  p, ul { margin: 4px 0; }
  h1, h2, h3 { margin: 12px 0 2px; font-size: 1.15em; }
  ul { padding-left: 20px; }
  a { color: #0b62c4; text-decoration: none; }
  small, figcaption { display: block; color: #5c6066; font-size: 13px; }
  ul + small { margin-top: 10px; }
  button { margin: 8px 6px 0 0; padding: 3px 12px; font: inherit; font-size: 13px; background: none; border: 1px solid #c4c0b5; border-radius: 4px; }`;

const markdown = new MarkdownIt({ breaks: true });

function pageOf({ content, embeds, components }: SentMessage, guild: Guild): string {
  const { escapeHtml } = markdown.utils;
  const heading = withNames(content, guild)
    .split("\n")
    .map((line) =>
      line.startsWith("-# ")
        ? `<small>${markdown.renderInline(line.slice(3))}</small>`
        : markdown.render(line),
    );
  const body = embeds.map(
    ({ description = "", footer }) =>
      `${markdown.render(withNames(description, guild))}<small>${escapeHtml(footer?.text ?? "")}</small>`,
  );
  const buttons = components
    .flatMap((row) => ("components" in row ? [...row.components] : []))
    .map((button) => ("label" in button && button.label) || ("emoji" in button && button.emoji?.name) || "")
    .map((label) => `<button>${escapeHtml(label)}</button>`);
  return `<!doctype html><meta charset="utf-8"><style>${STYLE}</style><figure>
    <code><b>${asTyped("summarize", SUMMARY_OPTIONS)}</b></code>
    <article>${[...heading, ...body, ...buttons].join("")}</article>
    <figcaption>${CAPTION}</figcaption></figure>`;
}

const cleanup = new Cleanup();
try {
  const stage = await setStage(cleanup);
  const reply = await playSummary(stage);
  const browser = await launchBrowser();
  cleanup.defer(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 860, height: 600 }, deviceScaleFactor: 1.5 });
  await page.setContent(pageOf(reply, stage.guild));
  await page.locator("figure").screenshot({ path: packagePath("docs/images/summary.png") });
} finally {
  await cleanup.run();
}
