import type { Nodes, Root } from "mdast";
import { characterBoundary } from "../../base/wording.ts";
import { writeForDiscord } from "./discord-markdown.ts";

/** Where a tree can be cut, best first. */
const BREAKS = ["block", "line", "sentence", "word", "character"] as const;

/** A position counts characters of text, and one for each node that can't be cut, such as a link or a code block. */
interface Cut {
  position: number;
  kind: (typeof BREAKS)[number];
}

/** Cuts a tree at a sensible place, and writes the head, which is empty if it opens with something too long to fit. */
export function splitAt(tree: Root, maxLength: number): { head: string; rest: Root } {
  const write = (end: number) => writeForDiscord(slice(tree, 0, end));
  const size = sizeOf(tree);
  const whole = size <= maxLength ? writeForDiscord(tree) : undefined;
  if (whole !== undefined && whole.length <= maxLength)
    return { head: whole, rest: { ...tree, children: [] } };

  let [fits, overflows] = [0, Math.min(size, maxLength + 1)];
  while (overflows - fits > 1) {
    const middle = Math.floor((fits + overflows) / 2);
    if (write(middle).length <= maxLength) fits = middle;
    else overflows = middle;
  }

  const cuts = cutsOf(tree, fits);
  const heads = BREAKS.map((kind) => cuts.findLast((cut) => cut.kind === kind)?.position ?? 0)
    .map((end) => ({ end, head: write(end) }))
    .filter(({ head }) => head.length <= maxLength);
  const longest = Math.max(0, ...heads.map(({ head }) => head.length));
  // A better kind of break isn't worth half of the room.
  const { end = 0, head = "" } = heads.find((each) => each.head.length > longest / 2) ?? {};
  return { head, rest: slice(tree, end, size) };
}

const childrenOf = (node: Nodes): Nodes[] | undefined =>
  "children" in node && node.type !== "link" && node.children.length > 0 ? node.children : undefined;

function sizeOf(node: Nodes): number {
  if (node.type === "text") return node.value.length;
  return childrenOf(node)?.reduce((sum, child) => sum + sizeOf(child), 0) ?? 1;
}

/** What lies between two positions, inside the same lists, quotes, styles and spoilers. */
function slice<Node extends Nodes>(node: Node, from: number, to: number): Node {
  if (node.type === "text") return { ...node, value: node.value.slice(Math.max(0, from), to) };
  const children = childrenOf(node);
  if (!children) return node;
  const kept: Nodes[] = [];
  let start = 0;
  for (const child of children) {
    if (start >= to) break;
    const end = start + sizeOf(child);
    if (end > from) kept.push(start >= from && end <= to ? child : slice(child, from - start, to - start));
    start = end;
  }
  return { ...node, children: kept };
}

/** The places to cut at, up to `limit`. A heading stays with what follows it. */
function cutsOf(tree: Root, limit: number): Cut[] {
  const cuts: Cut[] = [];
  let position = 0;
  let afterHeading = 0;
  function add(kind: Cut["kind"], at = position) {
    if (at <= limit && at !== afterHeading) cuts.push({ position: at, kind });
  }
  function visit(node: Nodes) {
    if (position > limit) return;
    if (node.type === "listItem" || node.type === "break") add("line");
    add("character");
    const children = childrenOf(node);
    if (node.type === "text") {
      for (const gap of node.value.slice(0, limit - position).matchAll(/[.!?] |[。！？]| /g))
        add(gap[0] === " " ? "word" : "sentence", position + gap.index + gap[0].length);
      if (position + node.value.length > limit)
        add("character", position + characterBoundary(node.value, limit - position));
    }
    if (children) children.forEach(visit);
    else position += sizeOf(node);
    if (node.type === "heading") afterHeading = position;
  }
  for (const block of tree.children) {
    add("block");
    visit(block);
  }
  return cuts;
}
