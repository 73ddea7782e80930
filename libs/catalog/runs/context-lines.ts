import { estimateTokens } from "../../models/index.ts";
import type { Line, Part } from "./parts.ts";

const INSTRUCTION =
  "Text within <context_before> and <context_after> is only there to be read. Don't work on it or repeat it: answer for the rest alone.";

type Context = NonNullable<Part["context"]>;

/** Up to `count` lines with text on each side of a part, within `tokens` in all. */
export function contextOf(part: Part, lines: Line[], count: number, tokens: number): Context {
  const offset = lines[0]?.number ?? 1;
  const room = (tokens - estimateTokens(`${INSTRUCTION}<context_before></context_before>`.repeat(2))) / 2;
  const side = (start: number, step: 1 | -1) => {
    const found: string[] = [];
    for (let index = start; found.length < count && lines[index]; index += step) {
      const text = lines[index]?.text.trimEnd();
      if (text) found.push(text);
    }
    let text = (step < 0 ? found.reverse() : found).join("\n");
    // What is furthest from the section goes first.
    while (text && estimateTokens(text) > room) {
      const cut = Math.ceil(text.length / 4);
      text = step < 0 ? text.slice(cut) : text.slice(0, -cut);
    }
    return text.toWellFormed();
  };
  return { before: side(part.firstLine - offset - 1, -1), after: side(part.lastLine - offset + 1, 1) };
}

export function withContext(messages: { system: string; user: string }, { before, after }: Context) {
  if (!before && !after) return messages;
  const block = (tag: string, text: string) => (text ? [`<${tag}>\n${text}\n</${tag}>`] : []);
  return {
    system: `${messages.system}\n\n${INSTRUCTION}`.trimStart(),
    user: [...block("context_before", before), messages.user, ...block("context_after", after)].join("\n\n"),
  };
}
