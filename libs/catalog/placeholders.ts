/** `{{ name }}` in text that isn't given to the engine: a default, or a prompt that is no template. */

/** `${{ … }}` is GitHub Actions' syntax. */
const PLACEHOLDER = /(?<!\$)\{\{([^{}\n]{1,200})\}\}/g;

/** What stands between each pair of braces. */
export function placeholdersIn(...texts: unknown[]): string[] {
  const matches = texts.flatMap((text) => (typeof text === "string" ? [...text.matchAll(PLACEHOLDER)] : []));
  return [...new Set(matches.map(([, name = ""]) => name.trim()))];
}

/** Fills those that have a value, once: a value's own braces stay text. */
export function fillPlaceholders(text: string, valueOf: (name: string) => string | undefined): string {
  return text.replaceAll(PLACEHOLDER, (whole, name: string) => valueOf(name.trim()) ?? whole);
}
