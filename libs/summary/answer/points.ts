import type { Heading, Nodes, Paragraph, PhrasingContent, Root, TableCell } from "mdast";
import { type Flag, nodesOf, text, wordsOf } from "../markdown/tree.ts";

/** One statement of a summary, which is judged by itself. */
export interface Point {
  words: string;
  /** The messages that it cites, counted from 0. A single message is a range of one. */
  ranges: { first: number; last: number }[];
  /** Its phrases: one run of them, or in a table one for each cell. Changes to these reach the tree. */
  runs: PhrasingContent[][];
  /** A heading, a lead-in or a line such as "No decisions were made", whose words are in no message. */
  isAboutChat: boolean;
  /** Such a point with no citation, which it doesn't need. */
  isLabel: boolean;
}

const FLAGS: Record<Flag["reason"], string> = {
  "not-found": "⚠️ (source not found)",
  unrelated: "⚠️ (source seems unrelated)",
  unsupported: "⚠️ (source may not support this)",
  "not-checked": "(not checked)",
};
const ENDS_SENTENCE = /[.!?。！？।؟]["'”’)]?$/;
const STARTS_WITH_END = /^\)?[.!?。！？।؟](?!\d)/;
const HAS_WORD = /[\p{L}\p{N}]/u;
/** The usual ways, in English, to say that the chat lacks something. */
const ABSENCE = new RegExp(
  [
    /^(?:[^:]{1,24}: )?(?:none|nothing|n\/a)\W*$/,
    /\bno (?:\w+ ){0,2}(?:decision|action item|deadline|answer|repl(?:y|ies)|conclusion|open question|next step)s?\b/,
    /\b(?:nothing|nobody|no one) (?:\w+ ){0,2}(?:decided|settled|agreed|answered|replied|responded)\b/,
    /\b(?:chat|conversation|messages) do(?:es)?(?:n['’]t| not) (?:answer|say|mention|cover)\b/,
    /\b(?:remains?|still|went) (?:open|unanswered|unresolved)\b/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "i",
);

export const flag = (reason: Flag["reason"]): Flag => ({ type: "flag", reason, value: FLAGS[reason] });
const isSource = ({ type }: Nodes) => type === "citation" || type === "flag";
const nodesIn = (runs: PhrasingContent[][]) => runs.flat().flatMap((phrase) => nodesOf(phrase));

/** A tree, cut into its points. */
export class Points {
  readonly all: Point[] = [];
  readonly #tree: Root;
  readonly #runs = new Map<Paragraph | Heading | TableCell, PhrasingContent[][]>();

  constructor(tree: Root) {
    this.#tree = tree;
    const heads = new Set<Nodes | undefined>();
    for (const node of nodesOf(tree)) {
      if (node.type === "table") heads.add(node.children[0]);
      if (node.type === "tableRow") {
        for (const cell of node.children) this.#runs.set(cell, [cell.children]);
        this.#add(
          node.children.map((cell) => cell.children),
          heads.has(node),
        );
      } else if (node.type === "paragraph" || node.type === "heading") {
        const runs = runsOf(node.children);
        this.#runs.set(node, runs);
        for (const run of runs) this.#add([run], node.type === "heading" || isLeadIn(run));
      }
    }
  }

  /** The tree, with all that was done to its points. */
  toTree(): Root {
    for (const [block, runs] of this.#runs) block.children = runs.flat();
    return this.#tree;
  }

  #add(runs: PhrasingContent[][], isHeading: boolean): void {
    const nodes = nodesIn(runs);
    const isCited = nodes.some(isSource);
    const words = runs
      .map((run) => run.map(wordsOf).join(""))
      .join("; ")
      .replaceAll(/\s+/g, " ")
      .trim();
    const isAboutChat = isHeading || ABSENCE.test(words);
    if (isCited || HAS_WORD.test(words))
      this.all.push({ words, ranges: rangesOf(nodes), runs, isAboutChat, isLabel: isAboutChat && !isCited });
  }
}

export function flagsOf({ runs }: Point): Flag["reason"][] {
  return nodesIn(runs).flatMap((node) => (node.type === "flag" ? [node.reason] : []));
}

/** Puts a flag after a point's last citation. */
export function mark({ runs }: Point, reason: Flag["reason"]): void {
  const cites = (phrase: PhrasingContent) => nodesOf(phrase).some(isSource);
  const run = runs.findLast((phrases) => phrases.some(cites));
  run?.splice(run.findLastIndex(cites) + 1, 0, text(" "), flag(reason));
}

/** Cuts at each line break, and where citations end a sentence. */
function runsOf(phrases: PhrasingContent[]): PhrasingContent[][] {
  const runs: PhrasingContent[][] = [[]];
  let said = "";
  for (const [index, phrase] of phrases.entries()) {
    const words = wordsOf(phrase).trim();
    const previous = phrases[index - 1];
    const isAfterSource = previous && isSource(previous) && HAS_WORD.test(words);
    const stop = isAfterSource && said && phrase.type === "text" && STARTS_WITH_END.exec(phrase.value)?.[0];
    if (phrase.type === "break") runs.push([phrase], []);
    else if (stop) {
      runs.at(-1)?.push(text(stop));
      runs.push([text(phrase.value.slice(stop.length))]);
    } else if (isAfterSource && ENDS_SENTENCE.test(said)) runs.push([phrase]);
    else runs.at(-1)?.push(phrase);
    if (phrase.type === "break") said = "";
    else if (HAS_WORD.test(words) || ENDS_SENTENCE.test(words)) said = words;
  }
  return runs;
}

function isLeadIn(run: PhrasingContent[]): boolean {
  const words = run.map(wordsOf).join("").trim();
  // A title may have its dates after it.
  const rest = run.slice(1).map(wordsOf).join("").trim();
  return /[:：]$/.test(words) || (run[0]?.type === "strong" && /^(?:\(.*\))?$/.test(rest));
}

function rangesOf(nodes: Nodes[]): Point["ranges"] {
  const ranges: Point["ranges"] = [];
  for (const [position, node] of nodes.entries()) {
    if (node.type !== "citation") continue;
    const [start, dash] = [nodes[position - 2], nodes[position - 1]];
    const isRange = start?.type === "citation" && dash?.type === "text" && dash.value === "–";
    if (isRange) ranges.pop();
    const from = isRange ? start.index : node.index;
    ranges.push({ first: Math.min(from, node.index), last: Math.max(from, node.index) });
  }
  return ranges;
}
