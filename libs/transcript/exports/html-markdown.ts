import { type Element, hasClass, textOf } from "./html-tree.ts";

const MARKS = new Map(
  Object.entries({ strong: "**", b: "**", em: "*", i: "*", u: "__", s: "~~", del: "~~" }),
);
// Each list has today's class, and then those of earlier years.
const SPOILER = ["chatlog__markdown-spoiler", "spoiler-text", "spoiler"];
const QUOTE = ["chatlog__markdown-quote", "quote"];
const CODE_BLOCK = ["chatlog__markdown-pre--multiline", "pre--multiline"];
const CODE = ["chatlog__markdown-pre", "pre"];

/** Turns a message's HTML back into the Markdown that its author typed, which is what the other formats hold. */
export function markdownOf(element: Element | undefined): string {
  return element ? contentsOf(element).trim() : "";
}

function contentsOf(parent: Element): string {
  const pieces: string[] = [];
  for (const child of parent.children) {
    const block = typeof child === "string" ? undefined : blockOf(child);
    if (block !== undefined && pieces.at(-1)?.endsWith("\n") === false) pieces.push("\n");
    const piece = typeof child === "string" ? child : (block ?? inlineOf(child, parent));
    if (piece) pieces.push(piece);
  }
  return pieces.join("");
}

/** The exporter takes the line end after a block as part of it. */
function blockOf(element: Element): string | undefined {
  const { tag } = element;
  if (hasClass(element, QUOTE) || tag === "blockquote")
    return `${markdownOf(element).replaceAll(/^/gm, "> ")}\n`;
  if (/^h[1-6]$/.test(tag)) return `${"#".repeat(Number(tag[1]))} ${markdownOf(element)}\n`;
  if (tag === "li") return `- ${markdownOf(element).replaceAll("\n", "\n  ")}\n`;
  return tag === "ul" ? `${markdownOf(element)}\n` : undefined;
}

function inlineOf(element: Element, parent: Element): string {
  const { tag, classes, attributes } = element;
  if (tag === "script" || tag === "style" || classes.includes("chatlog__edited-timestamp")) return "";
  if (tag === "br") return "\n";
  // A server's own emoji has its name there, and any other the emoji itself.
  if (tag === "img") return (attributes.alt ?? "").replace(/^\w+$/, ":$&:");
  if (hasClass(element, CODE_BLOCK)) {
    const language = classes.find((name) => name.startsWith("language-"))?.replace("language-", "") ?? "";
    return `\`\`\`${language}\n${textOf(element).replace(/\n$/, "")}\n\`\`\``;
  }
  if (tag === "code" || hasClass(element, CODE)) {
    const code = textOf(element);
    return code.includes("`") ? `\`\`${code}\`\`` : `\`${code}\``;
  }

  const contents = contentsOf(element);
  if (tag === "a" && attributes.href && attributes.href !== contents)
    return `[${contents}](${attributes.href})`;
  const mark = hasClass(element, SPOILER) && !hasClass(parent, SPOILER) ? "||" : (MARKS.get(tag) ?? "");
  return mark + contents + mark;
}
