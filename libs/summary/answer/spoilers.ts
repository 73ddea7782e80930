import type { Nodes, PhrasingContent, Root } from "mdast";
import type { Message } from "../../transcript/index.ts";
import type { Conversation } from "../conversation.ts";
import { nodesOf, paragraph, replacePhrases, text, wordsOf } from "../markdown/tree.ts";
import { textWithQuote } from "../passages.ts";
import { withContext } from "./evidence.ts";
import type { Point } from "./points.ts";
import { termReader, wordsIn } from "./terms.ts";

/** Bars in code hide nothing. */
const CODE_OR_SPOILER = /```[^]*?```|`[^`\n]+`|\|\|([^]+?)\|\|/g;
/** To say that there is a spoiler gives nothing away. */
const HARMLESS = [
  "spoiler spoilers hidden attachment attached file image picture png jpg jpeg gif webp mp4 https www com",
];
/** Quoted, this many words give a spoiler away, whichever message they are said to be from. */
const TELLING_WORDS = 3;

const hasBars = ({ text: said, quote }: Message) => said.includes("||") || quote?.text.includes("||");
const phraseOf = (said: string) => ` ${wordsIn(said).join(" ") || said.trim()} `;

function openTextOf(message: Message): string {
  return textWithQuote(message).replaceAll(CODE_OR_SPOILER, (match, hidden) => (hidden ? " " : match));
}

function spoilersOf(message: Message): string[] {
  return [...textWithQuote(message).matchAll(CODE_OR_SPOILER)].flatMap(([, hidden]) =>
    hidden?.trim() ? hidden : [],
  );
}

/** A model that is told to keep spoilers hidden may not, so whatever could give one away is hidden here. */
export function hideSpoilers(
  tree: Root,
  points: Point[],
  conversation: Conversation,
  isQuoted: boolean,
): void {
  const { messages } = conversation;
  const spoilers = [...messages.entries()]
    .filter(([, message]) => hasBars(message))
    .flatMap(([place, message]) => spoilersOf(message).map((hidden) => ({ place, message, hidden })));
  if (spoilers.length === 0) return;

  const answer = openWordsOf(tree);
  const termsIn = termReader(wordsIn(answer), HARMLESS);
  const known = spoilers.map((spoiler) => ({
    ...spoiler,
    terms: [...termsIn(spoiler.hidden)],
    phrase: phraseOf(spoiler.hidden),
  }));
  // The answer's terms that the conversation has only in spoilers.
  const inAnswer = termsIn(answer);
  const secrets = new Set(known.flatMap(({ terms }) => terms.filter((term) => inAnswer.has(term))));
  for (const message of messages) {
    if (secrets.size === 0) break;
    for (const term of termsIn(`${message.author.name} ${openTextOf(message)}`)) secrets.delete(term);
  }

  function givesAway(nodes: Nodes[], ranges: Point["ranges"]): boolean {
    const words = nodes.map(openWordsOf).join("");
    const [terms, phrase] = [termsIn(words), phraseOf(words)];
    if ([...terms].some((term) => secrets.has(term))) return true;
    const isTrusted = isQuoted || nodes.some((node) => nodesOf(node).some(({ type }) => type === "spoiler"));

    return known.some((spoiler) => {
      const isCited = ranges.some(({ first, last }) => first <= spoiler.place && spoiler.place <= last);
      const isRepeated = phrase.includes(spoiler.phrase);
      if (isRepeated && spoiler.phrase.trim().split(" ").length >= TELLING_WORDS) return true;
      if (isQuoted || (ranges.length > 0 && !isCited)) return false;
      if (isRepeated || (spoiler.terms.length > 0 && spoiler.terms.every((term) => terms.has(term))))
        return true;
      if (!isCited) return false;

      const beside = termsIn(openTextOf(spoiler.message));
      if (spoiler.terms.some((term) => terms.has(term) && !beside.has(term))) return true;
      // Words that nobody said in the open may retell or translate it.
      const around = withContext([spoiler.place], conversation);
      const open = termsIn(
        around.map((message) => `${message.author.name} ${openTextOf(message)}`).join("\n"),
      );
      return !isTrusted && [...terms].some((term) => !open.has(term));
    });
  }

  for (const { runs, ranges } of points) {
    const nodes = runs.flatMap((run) => [...run, text(" ")]);
    if (givesAway(nodes, ranges)) runs.forEach(hide);
  }
  for (const node of nodesOf(tree)) {
    if (!("children" in node)) continue;
    for (const [index, child] of node.children.entries())
      if (child.type === "code" && givesAway([child], [])) node.children[index] = hiddenCode(child.value);
  }
}

/** What a reader sees without opening a spoiler, the addresses of links included. */
function openWordsOf(node: Nodes): string {
  if (node.type === "spoiler") return " ";
  if (node.type === "link") return ` ${wordsOf(node)} ${node.url} `;
  if (node.type === "code") return ` ${node.lang ?? ""} ${node.value} `;
  if (!("children" in node)) return wordsOf(node);
  const words = node.children.map(openWordsOf).join("");
  return ["paragraph", "heading", "tableCell"].includes(node.type) ? `${words}\n` : words;
}

/** Hides a run's words, and leaves its citations in the open. */
function hide(run: PhrasingContent[]): void {
  const line = paragraph(run.splice(0));
  const unwrap = (phrase: PhrasingContent) => (phrase.type === "spoiler" ? phrase.children : undefined);
  replacePhrases(line, unwrap);
  let children: PhrasingContent[] = [];
  function close() {
    const isPunctuation = /^[\p{P}\s]*$/u.test(wordsOf(paragraph(children)));
    run.push(...(isPunctuation ? children : [{ type: "spoiler" as const, children }]));
    children = [];
  }
  for (const phrase of line.children) {
    if (phrase.type !== "citation" && phrase.type !== "flag") children.push(phrase);
    else {
      close();
      run.push(phrase);
    }
  }
  close();
}

/** A spoiler holds no blocks, so each line becomes inline code. */
function hiddenCode(code: string) {
  const lines = code.split("\n").filter((line) => line.trim());
  const children = lines.flatMap((value): PhrasingContent[] => [
    { type: "break" },
    { type: "inlineCode", value },
  ]);
  return paragraph([{ type: "spoiler", children: children.slice(1) }]);
}
