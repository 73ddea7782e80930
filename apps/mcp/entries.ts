import type { Prompt } from "../../libs/catalog/index.ts";

export const SCHEME = "prompt://";
export const LIST_ID = "list";
export const APPLY_ID = "apply";

/** A prompt as clients know it. */
export interface Entry {
  /** The end of its URI. */
  id: string;
  /** Its name as an MCP prompt: the id, unless clients couldn't offer that as a command. */
  command: string;
  uri: string;
  prompt: Prompt;
}

/** By id, and in that order. A prompt's id is its key, or its path if the server has a use for that key. */
export function toEntries(prompts: Prompt[]): Map<string, Entry> {
  const taken = new Set([LIST_ID, APPLY_ID, ...prompts.map(({ key }) => key)]);
  const entries = prompts.map((prompt) => {
    let id = prompt.key.toWellFormed();
    if (id === LIST_ID || id === APPLY_ID) for (id = prompt.path; taken.has(id);) id += "+";
    const command = commandFor(id, taken);
    taken.add(command);
    return { id, command, uri: SCHEME + id.split("/").map(encodeURIComponent).join("/"), prompt };
  });
  return new Map(entries.sort((a, b) => (a.id < b.id ? -1 : 1)).map((entry) => [entry.id, entry]));
}

/** A command ends at its first space. */
function commandFor(id: string, taken: Set<string>): string {
  if (!/\s|^\./.test(id)) return id;
  const words =
    id.replaceAll(/[^\p{L}\p{M}\p{N}_/]+/gu, "-").replaceAll(/^-|-$|-(?=\/)|(?<=\/)-/g, "") || "prompt";
  let command = words;
  for (let number = 2; taken.has(command); number++) command = `${words}-${number}`;
  return command;
}

/** One item of a Markdown list. */
export function describeEntry({ uri, prompt }: Entry): string {
  const description = prompt.description && `: ${prompt.description}`;
  return `- **${prompt.name}** (${prompt.category})${description} <${uri}>`.replaceAll(/\s+/g, " ");
}
