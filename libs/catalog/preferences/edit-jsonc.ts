import type { Node } from "jsonc-parser";
import { loadJsonc } from "../../base/files/index.ts";

/** Sets a top-level key, or removes it for `undefined`. Comments and layout stay as they are. */
export function editJsonc(original: string, key: string, value: unknown): string {
  const { applyEdits, modify, parseTree } = loadJsonc();
  const root = parseTree(original);
  if (!root && value === undefined) return original;
  if (!root) return editJsonc(`${original.trimEnd()}\n{}\n`.trimStart(), key, value);

  const [first, repeated] = root.children?.filter((property) => property.children?.[0]?.value === key) ?? [];
  if (first && (repeated || value === undefined)) return editJsonc(without(original, first), key, value);
  if (value === undefined) return original;

  const indent = /^[ \t]+(?=")/m.exec(original)?.[0] ?? "  ";
  const formattingOptions = { insertSpaces: !indent.includes("\t"), tabSize: indent.length };
  // Added first, since a new last key would come between its neighbour and that one's trailing comment.
  return applyEdits(
    original,
    modify(original, [key], value, { formattingOptions, getInsertionIndex: () => 0 }),
  );
}

/** The library's own removal takes the comments on either side with it. */
function without(text: string, { offset, length }: Node): string {
  let [before, after] = [text.slice(0, offset), text.slice(offset + length)];
  const cut = (part: string, index: number) => part.slice(0, index) + part.slice(index + 1);
  const [previous = 0, next = 0] = [tokenOffsets(before).at(-1), tokenOffsets(after)[0]];

  if (after[next] === ",") after = cut(after, next);
  else if (before[previous] === ",") before = cut(before, previous);
  return after.startsWith("\n") ? before.replace(/\n[ \t]*$/, "") + after : before + after.trimStart();
}

/** Where each token starts, comments and spaces apart. */
function tokenOffsets(text: string): number[] {
  const scanner = loadJsonc().createScanner(text, true);
  const offsets: number[] = [];
  for (scanner.scan(); scanner.getTokenOffset() < text.length; scanner.scan())
    offsets.push(scanner.getTokenOffset());
  return offsets;
}
