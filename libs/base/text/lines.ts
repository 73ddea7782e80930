/** Gives the line of each offset that it is asked for. Offsets must not go back, so that the text is read once. */
export function lineCounter(text: string, firstLine = 1): (offset: number) => number {
  let line = firstLine;
  let position = 0;
  return (offset) => {
    for (; position < offset; position++) if (text[position] === "\n") line++;
    return line;
  };
}
