import type { Token } from "markdown-it";
import type { AlignType, Code, Heading, Nodes, PhrasingContent, Root, RootContent } from "mdast";
import { syntax } from "./syntax.ts";
import { append, paragraph, text } from "./tree.ts";

/** A terminal would obey these. */
const CONTROLS = /[^\P{Cc}\n\t]/gu;
const TASK_BOX = /^\[([ xX])\] +(?=\S)/;
const STYLES = { strong_open: "strong", em_open: "emphasis", s_open: "delete" } as const;

/** Any text as an mdast tree of bounded depth, in linear time. A new line is a `break`, and an image a `link`. */
export function parseMarkdown(markdown: string): Root {
  const source = markdown.replaceAll(/\r\n?|[\u2028\u2029]/g, "\n").replaceAll(CONTROLS, "");
  const lines = source.split("\n");
  const root: Root = { type: "root", children: [] };
  const open: Nodes[] = [root];

  for (const token of syntax.parse(source, {})) {
    const parent = open.at(-1) as { children: RootContent[] };
    if (token.nesting === -1) open.pop();
    else if (token.type === "inline") {
      parent.children = withSpoilers(phrasesOf(token.children ?? []));
      readTaskBox(open.at(-2));
    } else {
      const block = blockOf(token);
      const isTight = /[^\s>]/.test(lines[(token.map?.[0] ?? 0) - 1] ?? "");
      if (isTight) block.data = { ...block.data, isTight };
      parent.children.push(block);
      if (token.nesting === 1) open.push(block);
    }
  }
  return root;
}

function blockOf(token: Token): RootContent {
  const { type, tag, info, markup } = token;
  switch (type) {
    case "heading_open":
      // Under a line of text, a model means `---` as a divider.
      if (markup === "-") return paragraph([]);
      return { type: "heading", depth: Number(tag.slice(1)) as Heading["depth"], children: [] };
    case "bullet_list_open":
      return { type: "list", ordered: false, children: [] };
    case "ordered_list_open":
      return { type: "list", ordered: true, start: Number(token.attrGet("start") ?? 1), children: [] };
    case "list_item_open":
      return { type: "listItem", children: [], ...(info && { data: { markup: `${info}.` } }) };
    case "blockquote_open":
      return { type: "blockquote", children: [] };
    case "table_open":
      return { type: "table", align: info.split("|").map(alignmentOf), children: [] };
    case "tr_open":
      return { type: "tableRow", children: [] };
    case "td_open":
      return { type: "tableCell", children: [] };
    case "hr":
      return { type: "thematicBreak" };
    case "fence":
      return codeOf(info.trim(), token.content.replace(/\n$/, ""));
    default:
      return paragraph([]);
  }
}

function alignmentOf(ruler: string): AlignType {
  if (ruler.startsWith(":")) return ruler.endsWith(":") ? "center" : "left";
  return ruler.endsWith(":") ? "right" : null;
}

/** As in Discord, what follows the fence is a language only if it is one word. */
function codeOf(info: string, value: string): Code {
  if (/^[\w+#.-]{0,30}$/.test(info)) return { type: "code", lang: info || null, value };
  return { type: "code", lang: null, value: `${info}\n${value}` };
}

function readTaskBox(item: Nodes | undefined): void {
  if (item?.type !== "listItem" || item.children.length > 1) return;
  const [first] = item.children[0]?.type === "paragraph" ? item.children[0].children : [];
  const box = first?.type === "text" && TASK_BOX.exec(first.value);
  if (!box) return;
  item.checked = box[1] !== " ";
  first.value = first.value.slice(box[0].length);
}

function phrasesOf(tokens: Token[]): PhrasingContent[] {
  const phrases: PhrasingContent[] = [];
  const open = [{ children: phrases, styles: "" }];
  for (const token of tokens) {
    const parent = open.at(-1) ?? { children: phrases, styles: "" };
    if (token.nesting === -1) open.pop();
    // Bold within bold shows nothing more, and could nest without end.
    else if (token.nesting === 1 && parent.styles.includes(token.type)) open.push(parent);
    else {
      const phrase = phraseOf(token);
      append(parent.children, phrase);
      if (token.nesting === 1 && "children" in phrase)
        open.push({ children: phrase.children, styles: parent.styles + token.type });
    }
  }
  return phrases;
}

function phraseOf(token: Token): PhrasingContent {
  const { type, content, markup } = token;
  switch (type) {
    case "strong_open":
    case "em_open":
    case "s_open":
      return { type: STYLES[type], children: [], ...(markup.startsWith("_") && { data: { markup } }) };
    case "link_open":
    case "image": {
      const url = oneLine(String(token.attrGet("href") ?? token.attrGet("src")));
      const children = content ? [text(oneLine(content))] : [];
      return { type: "link", url, children, ...(markup === "autolink" && { data: { markup: "<" } }) };
    }
    case "code_inline":
      return { type: "inlineCode", value: content };
    case "softbreak":
    case "hardbreak":
      return { type: "break" };
    default:
      return text(oneLine(content));
  }
}

/** An entity such as `&#10;` can stand for a control. */
const oneLine = (value: string) => value.replaceAll(/[\p{Cc}\u2028\u2029]/gu, " ");

/** Pairs each `||` with the next. One that is left over is text. */
function withSpoilers(phrases: PhrasingContent[]): PhrasingContent[] {
  const parts: PhrasingContent[][] = [[]];
  for (const phrase of phrases) {
    if ("children" in phrase) phrase.children = withSpoilers(phrase.children);
    const [first = phrase, ...rest] = phrase.type === "text" ? phrase.value.split("||").map(text) : [];
    parts.at(-1)?.push(first);
    for (const piece of rest) parts.push([piece]);
  }
  const joined: PhrasingContent[] = [];
  for (const [index, children] of parts.entries()) {
    const isOpened = index % 2 === 1;
    if (isOpened && index < parts.length - 1) joined.push({ type: "spoiler", children });
    else for (const phrase of isOpened ? [text("||"), ...children] : children) append(joined, phrase);
  }
  return joined;
}
