import { hasMarkers } from "../markers.ts";

const FENCE = /^ {0,3}(`{3,}|~{3,}) *([\w+#.-]*)\s*$/;
/** Discord takes a fence at the end of a line of text, and so models write them there. */
const FENCE_AFTER_TEXT = /^(?=[\s>*+\d.)-]*[^\s>*+\d.)`-])([^`]+)(```\w*) *$/;
const MARKDOWN = /^(?:markdown|md|gfm)$/i;
const PLAIN = /^(?:text|txt|plain|plaintext)?$/i;
const INTRODUCTION = /^(?:sure|certainly|of course|okay|here|below)\b[^]*\b(?:summary|recap|digest)\b/i;
/** The most that a greeting and a sign-off take together. */
const MAX_ASIDES = 400;

/** Takes away a fence around the whole of an answer. A greeting, a sign-off and the fences inside it stay. */
export function unfenced(answer: string): string {
  if (!/```|~~~/.test(answer)) return answer;
  const lines = answer.split(/\r?\n/).flatMap((line) => FENCE_AFTER_TEXT.exec(line)?.slice(1) ?? line);
  const [opening, ...others] = lines.flatMap((line, index) => {
    const [, mark, language = ""] = FENCE.exec(line) ?? [];
    return mark ? [{ index, mark, language }] : [];
  });
  if (!opening) return answer;

  const textOf = (from: number, to?: number) => lines.slice(from, to).join("\n").trim();
  const rivals = others.filter(({ mark }) => mark.startsWith(opening.mark));
  // The fences inside come in pairs, so an odd one closes the answer. One that was cut off has none.
  const closing = rivals.length % 2 === 1 && !rivals.at(-1)?.language ? rivals.pop() : undefined;
  const end = closing?.index ?? lines.length;
  const [before, body, after] = [textOf(0, opening.index), textOf(opening.index + 1, end), textOf(end + 1)];
  const asides = before + after;

  // What is in a fence however the inner ones pair up. If that cites, it is no code.
  const surelyFenced =
    textOf(opening.index + 1, rivals[0]?.index ?? end) + textOf(rivals.at(-1)?.index ?? end, end);
  const isOneBlock = rivals.length === 0 || Boolean(rivals[0]?.language);
  const isProse =
    MARKDOWN.test(opening.language) ||
    (PLAIN.test(opening.language) &&
      (hasMarkers(surelyFenced) || (isOneBlock && (!asides || INTRODUCTION.test(before)))));
  const isWhole = isProse && asides.length <= MAX_ASIDES && !hasMarkers(asides);
  return isWhole ? [before, body, after].filter(Boolean).join("\n\n") : lines.join("\n");
}
