/**
 * Matches `text` against literal pieces with a gap between each two, and gives what fills the gaps. Taking
 * the earliest place for each piece never needs to backtrack, where a regular expression could for hours.
 */
export function fillGaps(pieces: readonly string[], text: string, minimumGap = 0): string[] | undefined {
  const [first = "", ...rest] = pieces;
  if (!text.startsWith(first)) return undefined;
  const gaps: string[] = [];
  let position = first.length;
  for (const [index, piece] of rest.entries()) {
    const isLast = index === rest.length - 1;
    const start = isLast ? text.length - piece.length : text.indexOf(piece, position + minimumGap);
    if (start < position + minimumGap || !text.startsWith(piece, start)) return undefined;
    gaps.push(text.slice(position, start));
    position = start + piece.length;
  }
  return position === text.length ? gaps : undefined;
}
