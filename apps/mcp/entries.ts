import type { Prompt } from "../../libs/catalog/index.ts";

export const SCHEME = "prompt://";
export const LIST_ID = "list";
export const APPLY_ID = "apply";

/** A prompt as clients know it. */
export interface Entry {
  /** Its name as an MCP prompt, and the end of its URI. */
  id: string;
  uri: string;
  prompt: Prompt;
}

/** By id, and in that order. A prompt's id is its key, or its path if the server has a use for that key. */
export function toEntries(prompts: Prompt[]): Map<string, Entry> {
  const taken = new Set([LIST_ID, APPLY_ID, ...prompts.map(({ key }) => key)]);
  const entries = prompts.map((prompt) => {
    let id = prompt.key.toWellFormed();
    if (id === LIST_ID || id === APPLY_ID) for (id = prompt.path; taken.has(id);) id += "+";
    return { id, uri: SCHEME + id.split("/").map(encodeURIComponent).join("/"), prompt };
  });
  return new Map(entries.sort((a, b) => (a.id < b.id ? -1 : 1)).map((entry) => [entry.id, entry]));
}

/** One item of a Markdown list. */
export function describeEntry({ uri, prompt }: Entry): string {
  const description = prompt.description && `: ${prompt.description}`;
  return `- **${prompt.name}** (${prompt.category})${description} <${uri}>`.replaceAll(/\s+/g, " ");
}
