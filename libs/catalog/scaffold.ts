import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { codeOf, Failure } from "../base/failure.ts";
import { unwritableFile } from "../base/files/index.ts";
import { keyOf, lastPartOf, promptPaths } from "./layout.ts";
import { describePrompt, type Prompt } from "./prompt.ts";

const KEY = /^[\p{L}\p{N}_][\p{L}\p{N}_.-]{0,99}(?:\/[\p{L}\p{N}_][\p{L}\p{N}_.-]{0,99})*(?<!\.md)$/iu;

export interface Draft {
  name?: string | undefined;
  description?: string | undefined;
  category?: string | undefined;
  tags?: string[] | undefined;
}

/** A prompt that runs as it is, and shows how variables are declared. */
export function draftPrompt(key: string, { name, description, category, tags = [] }: Draft): string {
  // JSON is YAML, and quotes whatever a person may have typed.
  const quote = JSON.stringify;
  return `---
name: ${quote(name ?? lastPartOf(key))}
version: 1.0.0
description: ${quote(description ?? "Rewrite a text so that it is clear")}
${category ? `category: ${quote(category)}\n` : ""}tags: ${quote(tags)}
required_variables: []
optional_variables: [audience]
default_variables:
  tone: plain
---

Rewrite the text that the user sends so that it is clear, in a {{ tone }} tone.
{%- if audience %} Its readers are {{ audience }}.{% endif %}

Answer with the new text alone.
`;
}

/** A prompt's text without a `key` or `id` of its own, which would make the copy take the original's place. */
export function copyPrompt(prompt: Prompt): string {
  if (prompt.userStart !== undefined) return asMarkdown(prompt);
  const { text, bodyLine, id } = prompt;
  const keyLine = id === undefined ? /^["']?key["']?\s*:/ : /^["']?(?:key|id)["']?\s*:/;
  const isKey = (line: string, index: number) => index < bodyLine - 1 && keyLine.test(line);
  return text()
    .split("\n")
    .filter((line, index) => !isKey(line, index))
    .join("\n");
}

/** A Markdown prompt is one message, so the system's and the user's are joined. */
function asMarkdown(prompt: Prompt): string {
  const { name, description, required_variables, optional_variables, default_variables, output_mode } =
    describePrompt(prompt);
  const fields = {
    name,
    description,
    required_variables,
    optional_variables,
    default_variables,
    output_mode,
  };
  const lines = Object.entries(fields).map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`);
  return `---\n${lines.join("")}---\n\n${prompt.body().trim()}\n`;
}

/** Writes a new prompt's file, never over another, and resolves to its path. */
export async function createPrompt(folder: string, key: string, text: string): Promise<string> {
  const file = `${key}.md`;
  if (!KEY.test(key) || promptPaths([file]).length === 0 || keyOf(file, "") !== key.normalize()) {
    throw new Failure({
      kind: "input",
      code: "INVALID_PROMPT_KEY",
      message: `"${key}" can't be a prompt's key.`,
      suggestion: "Use a name such as release-notes or writing/review, with no file ending.",
    });
  }
  const path = join(folder, file);
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, text, { flag: "wx" });
    return path;
  } catch (cause) {
    if (codeOf(cause) !== "EEXIST")
      throw unwritableFile(path, cause, "Choose another folder with --prompts.");
    throw new Failure({
      kind: "input",
      code: "PROMPT_EXISTS",
      message: `${path} already exists.`,
      suggestion: "Edit that file, or choose another key.",
      details: { path },
      cause,
    });
  }
}
