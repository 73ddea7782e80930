import { lineCounter } from "../base/text/index.ts";

/**
 * Finds variables in a template without the engine, which can't list them. It only informs defaults and
 * warnings; what is rendered is for the engine alone to decide.
 */

/** Tags are bounded, so that a run of `{{` can't take quadratic time. */
const TAG = /\{#[^]{0,1000}?#\}|\{\{([^{][^]{0,500}?)\}\}|\{%([^%][^]{0,500}?)%\}/g;
/** `${{ github.ref }}` is GitHub Actions' syntax, but `${{ price }}` is a sum of money. */
const ACTIONS_EXPRESSION = /^!|^\w+[.([]|&&|\|\|/;
const STRING = /"[^"]*"|'[^']*'/g;
/** Not an attribute, a filter, a test, a function or the name of an argument. */
const VARIABLE = /(?<![\w.]|\|\s{0,4}|\bis\s{1,4}(?:not\s{1,4})?)[A-Za-z_]\w*\b(?!\s*(?:\(|=[^=]))/g;
const BINDING = /^(?:for\s([\w\s,()]+?)\sin\b|set\s([\w\s,]+)|(?:macro|call|with)\b([^]*))/;
const NOT_VARIABLES = new Set(
  "and or not in is if else recursive loop caller self true false none True False None".split(" "),
);

/** The variables that a template reads and doesn't set itself, each with the line (from 1) of its first use. */
export function scanVariables(template: string): Map<string, number> {
  const used = new Map<string, number>();
  const bound = new Set(NOT_VARIABLES);
  const lineAt = lineCounter(template);
  let isRaw = false;

  for (const { 1: printed, 2: statement, index } of template.matchAll(TAG)) {
    const tag = (printed ?? statement ?? "").replace(/^[-+]/, "").replaceAll(STRING, "''").trim();
    if (statement && /^(?:end)?raw\b/.test(tag)) isRaw = tag.startsWith("raw");
    if (isRaw || (template[index - 1] === "$" && ACTIONS_EXPRESSION.test(tag))) continue;

    const names = statement ? BINDING.exec(tag)?.slice(1).join(" ") : undefined;
    for (const name of names?.match(/\w+/g) ?? []) bound.add(name);
    const expression = statement ? tag.replace(/^(?:(?:filter|block)\s+)?\w+/, "") : tag;
    for (const name of expression.match(VARIABLE) ?? []) {
      if (!bound.has(name) && !used.has(name)) used.set(name, lineAt(index));
    }
  }
  return used;
}
