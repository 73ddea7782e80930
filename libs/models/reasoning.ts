import type { ModelRequest } from "./types.ts";

type Prompts = Pick<ModelRequest, "system" | "user">;

/** What open models write around their reasoning, when their server doesn't take it out of the answer. */
const TAGS = [
  { open: "<think>", close: "</think>" },
  { open: "<thought>", close: "</thought>" },
  { open: "[THINK]", close: "[/THINK]" },
  { open: "◁think▷", close: "◁/think▷" },
  { open: "<|channel|>analysis<|message|>", close: "<|channel|>final<|message|>" },
  // A prompt may ask for these as parts of its answer.
  { open: "<thinking>", close: "</thinking>", mayBeAskedFor: true },
  { open: "<reasoning>", close: "</reasoning>", mayBeAskedFor: true },
];

/** With this many characters on each side the same as in the prompts, a tag is taken to be copied from them. */
const QUOTE_CONTEXT = 12;

const holds = ({ system, user }: Prompts, text: string) => user.includes(text) || system.includes(text);

/** The answer without the reasoning before it. A tag in code, or quoted from the prompts, is part of the answer. */
export function withoutReasoning(text: string, prompts: Prompts, isWhole = true): string {
  const rest = afterReasoning(text, prompts, isWhole);
  return rest === undefined ? text : withoutReasoning(rest.trimStart(), prompts, isWhole);
}

function afterReasoning(text: string, prompts: Prompts, isWhole: boolean): string | undefined {
  for (const { open, close, mayBeAskedFor } of TAGS) {
    const isOpened = text.trimStart().startsWith(open);
    if ((!isOpened && !text.includes(close)) || (mayBeAskedFor && holds(prompts, open))) continue;

    const places = [...text.matchAll(new RegExp(close.replaceAll(/[[|]/g, "\\$&"), "g"))].map(
      ({ index }) => index,
    );
    const end = places.find((at) => !isQuoted(text, at, close, prompts));
    if (isOpened) {
      const at = end ?? (isWhole ? places[0] : undefined);
      // A whole answer may begin by naming a tag that the chat is about.
      if (at === undefined) return isWhole && holds(prompts, open) ? undefined : "";
      return holds(prompts, text.slice(0, at + close.length).trim())
        ? undefined
        : text.slice(at + close.length);
    }
    if (end === undefined || isJson(text)) continue;

    // Some chat templates write the opening tag themselves, so that the answer has only the closing one.
    const start = text.lastIndexOf(open, end);
    if (start < 0 || isQuoted(text, start, open, prompts)) {
      if (start < 0 || !holds(prompts, text.slice(start, end))) return text.slice(end + close.length);
    } else if (text[start - 1] === "\n" && !holds(prompts, open)) {
      return text.slice(0, start) + text.slice(end + close.length).trimStart();
    }
  }
  return undefined;
}

function isQuoted(text: string, at: number, tag: string, prompts: Prompts): boolean {
  const before = text.slice(0, at);
  const after = text.slice(at + tag.length);
  const line = before.slice(before.lastIndexOf("\n") + 1);
  const isInside = (mark: RegExp, within: string) => (within.match(mark)?.length ?? 0) % 2 === 1;
  // Reasoning may leave a fence open, which the answer then doesn't close.
  const isFenced = isInside(/```|~~~/g, before) && (isInside(/```|~~~/g, after) || !after.trim());
  if (isFenced || isInside(/(?<!`)``?(?!`)/g, line) || /(?:^|[\s(])["'“‘«]$/.test(line.slice(-2)))
    return true;
  if (!holds(prompts, tag)) return false;

  const endsLine = /^ *\r?\n/.test(after) && !before.endsWith(" ");
  return !endsLine || holds(prompts, before.slice(-QUOTE_CONTEXT) + tag + after.slice(0, QUOTE_CONTEXT));
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Passes a streamed answer on, but for reasoning whose tag was opened: any other is known only once it is over. */
export function hideReasoning(prompts: Prompts, show: (text: string) => void) {
  let held: string | undefined = "";
  const mayOpen = (text: string) =>
    TAGS.some(({ open }) => open.startsWith(text.trimStart().slice(0, open.length)));

  return {
    hear: (piece: string): void => {
      if (held === undefined) return show(piece);
      held += piece;
      const answer = mayOpen(held) ? withoutReasoning(held, prompts, false) : held;
      if (mayOpen(answer)) return;
      held = undefined;
      show(answer);
    },
    /** Takes the final answer, and shows it if all was held back. */
    end(answer: string): void {
      if (held !== undefined && answer) show(answer);
    },
  };
}
