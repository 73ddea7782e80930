const COMMENT = /(?:^|\s)#.*/s;

/** The lines that say something, without their `#` comments. */
export function contentLines(text: string): { content: string; line: number }[] {
  return text
    .split("\n")
    .map((raw, index) => ({ content: raw.replace(COMMENT, "").trim(), line: index + 1 }))
    .filter(({ content }) => content);
}

/** Gives the line of each offset that it is asked for. Offsets must not go back, so that the text is read once. */
export function lineCounter(text: string, firstLine = 1): (offset: number) => number {
  let line = firstLine;
  let position = 0;
  return (offset) => {
    for (; position < offset; position++) if (text[position] === "\n") line++;
    return line;
  };
}
