import type { Literal, Nodes, Paragraph, Parent, PhrasingContent, Text } from "mdast";

/** Stands for one message. It has no `url` if the messages came from an export without ids. */
export interface Citation extends Literal {
  type: "citation";
  /** The message's place in the conversation, counted from 0. */
  index: number;
  url?: string;
}

/** A few words after a point, which say what a check found. */
export interface Flag extends Literal {
  type: "flag";
  reason: "not-found" | "unrelated" | "unsupported" | "not-checked";
}

/** Discord's `||…||`. */
interface Spoiler extends Parent {
  type: "spoiler";
  children: PhrasingContent[];
}

declare module "mdast" {
  interface PhrasingContentMap {
    citation: Citation;
    flag: Flag;
    spoiler: Spoiler;
  }
  interface RootContentMap {
    citation: Citation;
    flag: Flag;
    spoiler: Spoiler;
  }
  interface Data {
    /** The mark that it was written with, where there is a choice: `__`, `3.`, or `<` around an address. */
    markup?: string;
    /** Whether a block had no blank line before it. Discord shows every blank line. */
    isTight?: boolean;
  }
}

export const text = (value: string): Text => ({ type: "text", value });
export const paragraph = (children: PhrasingContent[]): Paragraph => ({ type: "paragraph", children });

/** Every node, in reading order. */
export function nodesOf(node: Nodes, found: Nodes[] = []): Nodes[] {
  found.push(node);
  if ("children" in node) for (const child of node.children) nodesOf(child, found);
  return found;
}

/** What the writer said, without citations and flags. */
export function wordsOf(node: Nodes): string {
  if (node.type === "citation" || node.type === "flag" || node.type === "break") return " ";
  if ("value" in node) return node.value;
  if (!("children" in node)) return "";
  return node.children.map(wordsOf).join(node.type === "tableRow" ? " " : "");
}

/** Replaces each phrase that `change` gives nodes for, and looks inside the others. Texts that meet are joined. */
export function replacePhrases(
  node: Nodes,
  change: (phrase: PhrasingContent) => PhrasingContent[] | undefined,
): void {
  if (!("children" in node)) return;
  if (["root", "list", "listItem", "blockquote", "table", "tableRow"].includes(node.type)) {
    for (const child of node.children) replacePhrases(child, change);
    return;
  }
  const phrases: PhrasingContent[] = [];
  for (const child of node.children as PhrasingContent[]) {
    const changed = change(child);
    if (!changed) replacePhrases(child, change);
    for (const phrase of changed ?? [child]) append(phrases, phrase);
  }
  node.children = phrases;
}

export function append(phrases: PhrasingContent[], phrase: PhrasingContent): void {
  const last = phrases.at(-1);
  if (phrase.type !== "text") phrases.push(phrase);
  else if (last?.type === "text") phrases[phrases.length - 1] = text(last.value + phrase.value);
  else if (phrase.value) phrases.push(phrase);
}

/** Cuts a text at each match of a global pattern, and puts what `change` gives in its place. */
export function replaceMatches(
  value: string,
  pattern: RegExp,
  change: (match: RegExpExecArray) => PhrasingContent[],
): PhrasingContent[] {
  const phrases: PhrasingContent[] = [];
  let end = 0;
  for (const match of value.matchAll(pattern)) {
    phrases.push(text(value.slice(end, match.index)), ...change(match));
    end = match.index + match[0].length;
  }
  return [...phrases, text(value.slice(end))];
}
