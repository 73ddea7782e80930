const REST = String.raw`[^\s<>[\]"|\x60、。，！？；：（）「」【】“”…]`;

/** What Discord, or a Markdown viewer, makes clickable by itself. An invite needs no scheme. */
export const ADDRESSES = new RegExp(
  String.raw`(?<![a-z\d])[a-z\d]+:\/\/${REST}*|(?:(?<![a-z\d])www\.|discord\.gg\/|discord(?:app)?\.com\/invite\/)${REST}+`,
  "gi",
);

/** Matches the rest of an address, at `lastIndex`. */
export const AFTER_SCHEME = new RegExp(String.raw`:\/\/${REST}+`, "y");

/** Drops what ends the sentence rather than the address. A bracket that the address opened is its own. */
export function withoutPunctuation(address: string): string {
  let unopened = address.split(")").length - address.split("(").length;
  let end = address.length;
  while (end > 0) {
    const last = address.charAt(end - 1);
    if (last === ")" ? unopened-- <= 0 : !".,;:!?*_~'’\\".includes(last)) break;
    end--;
  }
  return address.slice(0, end);
}

/** Markdown's escapes are no part of an address. */
export const unescaped = (address: string) => address.replaceAll(/\\(?=[_*~()])/g, "");
