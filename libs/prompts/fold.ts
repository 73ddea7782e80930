const ALREADY_FOLDED = /^[a-z0-9]+(?:-[a-z0-9]+)*$/;
const KEYCAP = /[0-9#*]\uFE0F?\u20E3/gu;
// A joiner or a tag belongs to the emoji before it.
const EMOJI =
  /[\p{Extended_Pictographic}\p{Emoji_Modifier}\p{Regional_Indicator}](?:\u200D|[\u{E0020}-\u{E007F}])*/gu;
const VARIATION_SELECTOR = /\p{Variation_Selector}/gu;
/** Unicode calls these letters, but servers use them as a bar and a dot. */
const DECORATIVE_LETTER = /[丨ㆍ]/gu;
const SEPARATORS = /[^\p{L}\p{M}\p{Nd}]+/gu;

export const isFolded = (name: string) => ALREADY_FOLDED.test(name);

/** The form in which names are compared: `💬・General` is `general`. It holds no `/` and no `.`. */
export function foldName(name: string): string {
  return isFolded(name) ? name : foldPiece(name).replaceAll(/^-|-$/g, "");
}

/** Folds the text around a name's variables or wildcards, keeping the `-` that joins it to them. */
export function foldPieces(pieces: string[]): string[] {
  return pieces.map((piece, index) => {
    let folded = foldPiece(piece);
    if (index === 0) folded = folded.replace(/^-/, "");
    if (index === pieces.length - 1) folded = folded.replace(/-$/, "");
    return folded;
  });
}

/** The form in which file paths are compared. */
export function foldPath(path: string): string {
  const { stem, extension } = splitExtension(path);
  return stem.split("/").map(foldName).join("/") + extension;
}

/** The extension comes with its dot and in lower case, or is empty. */
export function splitExtension(path: string): { stem: string; extension: string } {
  const extension = /\.[a-z0-9]+$/i.exec(path)?.[0] ?? "";
  return { stem: path.slice(0, path.length - extension.length), extension: extension.toLowerCase() };
}

function foldPiece(text: string): string {
  return text
    .replaceAll(KEYCAP, "")
    .replaceAll(VARIATION_SELECTOR, "")
    .replaceAll(EMOJI, "")
    .replaceAll(DECORATIVE_LETTER, " ")
    .normalize("NFKC")
    .toLowerCase()
    .replaceAll(SEPARATORS, "-");
}
