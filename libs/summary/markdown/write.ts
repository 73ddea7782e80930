import type { Code, Link, ListItem, Nodes, PhrasingContent, Root, RootContent, Table } from "mdast";
import type { Citation } from "./tree.ts";

export interface Dialect {
  /** Discord ends a list at any unindented line, and a code block at any three backticks. */
  isDiscord?: boolean;
  /** Writes a citation in some other way than as a Markdown link. */
  citation?: (citation: Citation) => string | undefined;
  /** Hides what stands between a spoiler's bars, where the bars alone don't. */
  spoiler?: (words: string) => string;
}

interface Context extends Dialect {
  isInCell?: boolean;
  isInSpoiler?: boolean;
  isInLink?: boolean;
}

/** Only what would be read as markup, so that file names and mentions stay as they are. */
const MARKUP =
  /[*`]|\\(?![\p{L}\p{N}])|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|([~|])(?=\1|$)|(?<=[~|]|^)[~|]|(?<=\])\(|<(?![at]:)(?=[a-z/!?])|&(?=#?\w{1,32};)/giu;
const BLOCK_START =
  /^(?:(?=#{1,6}(?: |$)|>|[-+](?: |$)|[-=]+ *$|\[[^\]\n]{1,999}\]:)|\d{1,9}(?=[.)](?: |$)))/gm;
/** What may follow a bare address without being taken for more of it. */
const ENDS_ADDRESS = /^[.,;:!?)'"]{0,9}(?:\s|$)/;
const ZERO_WIDTH_SPACE = "\u200B";
const MARKS = { strong: "**", emphasis: "*", delete: "~~", spoiler: "||" };
const RULERS = { left: ":--", center: ":-:", right: "--:" };

/** Writes a tree as GitHub's Markdown, with Discord's spoilers. Text stays text. */
export function toMarkdown(tree: Root, dialect: Dialect = {}): string {
  return writeBlocks(tree.children, dialect);
}

function writeBlocks(blocks: RootContent[], context: Context): string {
  return blocks
    .map((block, index) => {
      const previous = blocks[index - 1];
      if (!previous) return writeBlock(block, context);
      const wouldJoin =
        !context.isDiscord &&
        (["list", "blockquote", "table"].includes(previous.type) || block.type === "thematicBreak");
      return (block.data?.isTight && !wouldJoin ? "\n" : "\n\n") + writeBlock(block, context);
    })
    .join("");
}

function writeBlock(block: Nodes, context: Context): string {
  switch (block.type) {
    case "paragraph":
      return writePhrases(block.children, context)
        .replaceAll(/^ +/gm, "")
        .replaceAll(BLOCK_START, "$&\\")
        .trim();
    case "heading":
      return `${"#".repeat(block.depth)} ${writePhrases(block.children, context).replaceAll("\n", " ").trim()}`;
    case "blockquote":
      return `> ${writeBlocks(block.children, context).replaceAll("\n", "\n> ")}`;
    case "list":
      return writeBlocks(block.children, context);
    case "listItem":
      return writeItem(block, context);
    case "code":
      return writeCode(block, context);
    case "table":
      return writeTable(block, context);
    default:
      return "---";
  }
}

function writeItem({ children, checked, data }: ListItem, context: Context): string {
  const bullet = `${data?.markup ?? "-"} `;
  const box = checked == null ? "" : `[${checked ? "x" : " "}] `;
  const indent = `\n${" ".repeat(bullet.length)}`;
  return (bullet + box + writeBlocks(children, context).replaceAll(/\n(?!\n)/g, indent)).trimEnd();
}

function writeCode({ lang, value }: Code, context: Context): string {
  const code = context.isDiscord ? value.replaceAll(/`(?=``)/g, `\`${ZERO_WIDTH_SPACE}`) : value;
  const longest = (code.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${lang ?? ""}\n${code}\n${fence}`;
}

function writeTable({ children, align }: Table, context: Context): string {
  const [head = [], ...rows] = children.map((row) =>
    row.children.map((cell) =>
      writePhrases(cell.children, { ...context, isInCell: true }).replaceAll(/\\[^]|\|/g, (mark) =>
        mark === "|" ? "\\|" : mark,
      ),
    ),
  );
  const ruler = head.map((_, column) => (align?.[column] ? RULERS[align[column]] : "---"));
  return [head, ruler, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** Keeps neighbours from running together into markup that neither of them is. */
function writePhrases(phrases: PhrasingContent[], context: Context): string {
  const pieces = phrases.map((phrase) => writePhrase(phrase, context));
  return phrases
    .map((phrase, index) => {
      const piece = pieces[index] ?? "";
      const seam = (pieces[index - 1]?.slice(-1) ?? "") + piece.charAt(0);
      const after = (pieces[index + 1]?.slice(0, 10) ?? "") + (pieces[index + 2]?.charAt(0) ?? "");
      if (phrase.type === "link" && phrase.data?.markup === "" && !ENDS_ADDRESS.test(after))
        return `<${phrase.url}>`;
      if (seam === "](") return `\\${piece}`;
      return ["``", "![", "][", "||"].includes(seam) ? ` ${piece}` : piece;
    })
    .join("");
}

function writePhrase(phrase: PhrasingContent, context: Context): string {
  switch (phrase.type) {
    case "text": {
      const escaped = phrase.value.replaceAll(MARKUP, "\\$&");
      return context.isInLink ? escaped.replaceAll(/[[\]]/g, "\\$&") : escaped;
    }
    case "strong":
    case "emphasis":
    case "delete":
    case "spoiler": {
      const isInSpoiler = context.isInSpoiler || phrase.type === "spoiler";
      const inner = writePhrases(phrase.children, { ...context, isInSpoiler });
      const mark = phrase.data?.markup ?? MARKS[phrase.type];
      // A mark beside a space is no mark, so spaces go outside.
      const words = inner.trim();
      const shown = (phrase.type === "spoiler" && context.spoiler?.(words)) || words;
      return words ? inner.replace(words, () => mark + shown + mark) : inner;
    }
    case "inlineCode": {
      const closers = context.isInSpoiler ? /([`|])(?=\1)/g : /`(?=`)/g;
      const code = phrase.value.replaceAll(closers, `$&${ZERO_WIDTH_SPACE}`);
      return code.includes("`") ? `\`\` ${code} \`\`` : `\`${code}\``;
    }
    case "link":
      return writeLink(phrase, context);
    case "citation":
      return context.citation?.(phrase) ?? (phrase.url ? `[${phrase.value}](${phrase.url})` : phrase.value);
    case "flag":
      return phrase.value;
    default:
      return context.isInCell ? "<br>" : "\n";
  }
}

function writeLink({ url, children, data }: Link, context: Context): string {
  const [label] = children;
  if (data?.markup === "<") return `<${url}>`;
  if (data?.markup === "" && label?.type === "text") return label.value;
  return `[${writePhrases(children, { ...context, isInLink: true })}](${url})`;
}
