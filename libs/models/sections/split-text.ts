/** Places to cut after, best first. */
const BREAKS = [["\n\n"], ["\n"], [". ", "! ", "? ", "。", "！", "？", "। "], [" "]];

/** Cuts `text` into pieces of at most `maxLength` characters, which join back into exactly `text`. */
export function splitText(text: string, maxLength: number): string[] {
  // Any less could not hold a character that takes two code units.
  const limit = Math.max(2, Math.floor(maxLength));
  const pieces: string[] = [];
  let start = 0;
  while (text.length - start > limit) {
    const end = start + bestCut(text.slice(start, start + limit));
    pieces.push(text.slice(start, end));
    start = end;
  }
  return [...pieces, text.slice(start)];
}

function bestCut(window: string): number {
  for (const marks of BREAKS) {
    const cut = Math.max(...marks.map((mark) => endOfLast(mark, window)));
    if (cut > window.length / 2) return cut;
  }
  return /[\uD800-\uDBFF]/.test(window.slice(-1)) ? window.length - 1 : window.length;
}

function endOfLast(mark: string, text: string): number {
  const index = text.lastIndexOf(mark);
  return index < 0 ? 0 : index + mark.length;
}
