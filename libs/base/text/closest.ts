import { loadLevenshtein } from "./lazy.ts";

const MAX_TYPOS = 3;

/** The candidate that `word` is most likely a misspelling of, if any is near enough. Case is ignored. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  const { distance } = loadLevenshtein();
  const typed = word.toLowerCase();
  let allowed = Math.min(MAX_TYPOS, Math.ceil(typed.length / 3));
  let best: string | undefined;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - typed.length) > allowed) continue;
    const typos = distance(typed, candidate.toLowerCase());
    if (typos > allowed) continue;
    best = candidate;
    allowed = typos - 1;
  }
  return best;
}
