import type { BlockContent, ListItem, PhrasingContent, Root, RootContent, Table } from "mdast";
import { paragraph, text, toMarkdown, wordsOf } from "../../summary/markdown/index.ts";

const MAX_HEADING_DEPTH = 3;
/** A column's name is repeated in every row, so a longer one is given in the first row only. */
const MAX_LABEL_LENGTH = 60;

export const writeForDiscord = (tree: Root) => toMarkdown(tree, { isDiscord: true });

/** The same words in the blocks that Discord has: no tables, dividers, task lists, deep headings or nested quotes. */
export function inDiscordBlocks(tree: Root): Root {
  return { type: "root", children: convertAll(tree.children, false) };
}

function convertAll(blocks: RootContent[], isQuoted: boolean): BlockContent[] {
  return blocks.flatMap((block, index) => {
    // A blank line takes a divider's place.
    const isDivided = blocks[index - 1]?.type === "thematicBreak";
    return convert((isDivided ? { ...block, data: {} } : block) as BlockContent, isQuoted);
  });
}

function convert(block: BlockContent, isQuoted: boolean): BlockContent[] {
  const { data } = block;
  switch (block.type) {
    case "thematicBreak":
      return [];
    case "heading":
      return [block.depth > MAX_HEADING_DEPTH ? { ...paragraph([bold(block.children)]), data } : block];
    case "table":
      return [{ type: "list", children: itemsOf(block), data }];
    case "list":
      return [{ ...block, children: block.children.map((item) => convertItem(item, isQuoted)) }];
    case "blockquote": {
      const children = convertAll(block.children, true);
      return isQuoted ? children : [{ ...block, children }];
    }
    default:
      return [block];
  }
}

function convertItem({ checked, ...item }: ListItem, isQuoted: boolean): ListItem {
  const children = convertAll(item.children, isQuoted);
  const [first] = children;
  if (checked != null && first?.type === "paragraph")
    children[0] = paragraph([text(checked ? "☑ " : "☐ "), ...first.children]);
  return { ...item, children };
}

/** A line for each row, with each value after its column's name. */
function itemsOf({ children: [head, ...rows] }: Table): ListItem[] {
  const names = head?.children ?? [];
  const lengths = names.map((name) => wordsOf(name).trim().length);
  return (rows.length > 0 ? rows : [undefined]).map((row, index) => {
    // The first row has every column, so that no name is lost.
    const fields = (index === 0 ? names : (row?.children ?? [])).flatMap((_, column) => {
      const value = row?.children[column]?.children ?? [];
      const length = lengths[column] ?? 0;
      if (length === 0 || (index > 0 && length > MAX_LABEL_LENGTH)) return value.length > 0 ? [value] : [];
      const label = bold([...(names[column]?.children ?? []), text(":")]);
      return [[label, text(" "), ...(value.length > 0 ? value : [text("–")])]];
    });
    const line = fields.flatMap((field) => [text(" · "), ...field]).slice(1);
    return { type: "listItem", children: [paragraph(line)], data: { isTight: true } };
  });
}

function bold(phrases: PhrasingContent[]): PhrasingContent {
  const children = phrases.flatMap((phrase) => (phrase.type === "strong" ? phrase.children : [phrase]));
  return { type: "strong", children };
}
