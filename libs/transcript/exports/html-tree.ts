/** As much of a page as one message takes. */
export interface Element {
  tag: string;
  classes: string[];
  attributes: Record<string, string | undefined>;
  children: Node[];
}
export type Node = Element | string;

export function hasClass({ classes }: Element, names: readonly string[]): boolean {
  return classes.some((name) => names.includes(name));
}

/** The outermost elements that match, leaving out what is within those that have a class of `outside`. */
export function findAll(
  parent: Element,
  wanted: readonly string[] | ((element: Element) => unknown),
  outside: readonly string[] = [],
  found: Element[] = [],
): Element[] {
  for (const child of parent.children) {
    if (typeof child === "string") continue;
    if (typeof wanted === "function" ? wanted(child) : hasClass(child, wanted)) found.push(child);
    else if (!hasClass(child, outside)) findAll(child, wanted, outside, found);
  }
  return found;
}

export function textOf(node: Node | undefined): string {
  if (typeof node !== "object") return node ?? "";
  return node.tag === "br" ? "\n" : node.children.map(textOf).join("");
}
