/**
 * Jinja2's filters that prompts often use, where MiniJinja's are missing or differ. A map arrives as a `Map`.
 * None may throw, since the engine would abort.
 */
export const FILTERS = { length, count: length, truncate, wordcount };

/** As in Jinja2, a variable without a value is empty rather than an error. */
function length(value: unknown = ""): number {
  if (value instanceof Map) return value.size;
  return (Array.isArray(value) ? value : Array.from(String(value))).length;
}

/** Arguments that are given by name arrive last, in one map. */
function truncate(value: unknown = "", ...given: unknown[]): string {
  const named = given.at(-1) instanceof Map ? (given.pop() as Map<string, unknown>) : undefined;
  const argument = (index: number, name: string, fallback: unknown): unknown =>
    given[index] ?? named?.get(name) ?? fallback;
  const limit = Number(argument(0, "length", 255));
  const end = String(argument(2, "end", "..."));

  const characters = Array.from(String(value));
  if (characters.length <= limit + Number(argument(3, "leeway", 5))) return String(value);
  const kept = characters.slice(0, Math.max(limit - end.length, 0)).join("");
  const lastSpace = kept.lastIndexOf(" ");
  return (argument(1, "killwords", false) || lastSpace < 0 ? kept : kept.slice(0, lastSpace)) + end;
}

function wordcount(value: unknown = ""): number {
  return String(value).match(/[\p{L}\p{M}\p{N}_]+/gu)?.length ?? 0;
}
