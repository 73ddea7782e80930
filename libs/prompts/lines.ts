const COMMENT = /(?:^|\s)#.*/s;

/** The lines that say something, without their `#` comments. */
export function contentLines(text: string): { content: string; line: number }[] {
  return text
    .split("\n")
    .map((raw, index) => ({ content: raw.replace(COMMENT, "").trim(), line: index + 1 }))
    .filter(({ content }) => content);
}
