import MarkdownIt, { type StateBlock, type StateInline } from "markdown-it";
import { AFTER_SCHEME, unescaped, withoutPunctuation } from "./addresses.ts";
import { FORMULA, plainFormula } from "./math.ts";
import { table } from "./table.ts";

/** A list in a list is two levels. The parser would drop what lies deeper than its own limit of 100. */
const MAX_LEVEL = 20;
const LINE_BREAK = /<\/?br ?\/?>/iy;

/**
 * Markdown as models write it and Discord reads it. HTML is text. Indented code and link definitions are off:
 * in an answer they are an indented list and a footnote, whose citations and words would be lost.
 * The parser is markdown-it, because micromark takes quadratic time on some input.
 */
export const syntax = new MarkdownIt().disable(["code", "reference", "table"]);

// Addresses are kept as written, to be compared with the conversation's. `grid[3](x)` is no link.
syntax.normalizeLink = syntax.normalizeLinkText = (address) => address;
syntax.validateLink = (address) => /^(?:[a-z][a-z\d+.-]{1,20}:|\/\/|www\.|#|m\d+$|$)/i.test(address);

syntax.block.ruler.before("fence", "too_deep", tooDeep);
syntax.block.ruler.before("lheading", "any_table", table, { alt: ["paragraph"] });
// As in Discord, a line belongs to a list or a quote only if it is written as part of it.
syntax.block.ruler.push("unindented", unindented, { alt: ["paragraph"] });
syntax.block.ruler.push("unquoted", (_state, _line, _end, isProbe) => isProbe, { alt: ["blockquote"] });
syntax.inline.ruler.before("escape", "as_text", asText);
syntax.inline.ruler.before("autolink", "line_break", lineBreak);

function tooDeep(state: StateBlock, line: number): boolean {
  if (state.level < MAX_LEVEL) return false;
  state.push("paragraph_open", "p", 1);
  const content = state.getLines(line, line + 1, state.blkIndent, false).trim();
  Object.assign(state.push("inline", "", 0), { content, children: [] });
  state.push("paragraph_close", "p", -1);
  state.line = line + 1;
  return true;
}

function unindented(state: StateBlock, line: number, _end: number, isProbe: boolean): boolean {
  return isProbe && (state.sCount[line] ?? 0) < state.blkIndent;
}

/** Takes an address or a formula whole, so that the `_`, `*` and `\` in it aren't read as markup. */
function asText(state: StateInline, isProbe: boolean): boolean {
  const address = matchAt(state, AFTER_SCHEME)?.[0];
  const formula = address ? undefined : matchAt(state, FORMULA);
  const written = address ? withoutPunctuation(address) : formula?.[0];
  const shown = formula ? plainFormula(formula.slice(1).join("")) : written && unescaped(written);
  if (!written || !shown) return false;
  if (!isProbe) state.pending += shown;
  state.pos += written.length;
  return true;
}

function lineBreak(state: StateInline, isProbe: boolean): boolean {
  const tag = matchAt(state, LINE_BREAK);
  if (!tag) return false;
  if (!isProbe) state.push("hardbreak", "br", 0);
  state.pos += tag[0].length;
  return true;
}

function matchAt({ src, pos, posMax }: StateInline, pattern: RegExp): RegExpExecArray | undefined {
  pattern.lastIndex = pos;
  const match = pattern.exec(src);
  return match && pattern.lastIndex <= posMax ? match : undefined;
}
