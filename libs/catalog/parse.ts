import {
  decodeText,
  type FrontMatter,
  isRecord,
  readFrontMatter,
  type TextProblem,
} from "../base/text/index.ts";
import type { Problem } from "../prompts/index.ts";
import type { Entry } from "../sources/index.ts";
import { convertChat } from "./chat-formats.ts";
import { Fields } from "./fields.ts";
import { isMarkdown, isVisible } from "./layout.ts";
import { ESSENTIAL_KEYS, readMetadata } from "./metadata.ts";
import type { Metadata } from "./prompt.ts";

export const MAX_FILE_BYTES = 1024 * 1024;

/** All that the listing cache keeps of a file. */
export interface ParsedFile {
  /** Missing when the file can't be used. `converted` is the body, where that isn't simply the end of the file. */
  prompt?: { metadata: Metadata; bodyStart: number; bodyLine: number; converted?: string | undefined };
  problems: Problem[];
}

export function parsePromptFile(file: string, bytes: Uint8Array): ParsedFile {
  const problems: Problem[] = [];
  const report = (severity: Problem["severity"], ...found: TextProblem[]) =>
    problems.push(...found.map((problem) => ({ severity, file, ...problem })));
  const refuse = (line: number, message: string, suggestion: string) => {
    problems.push(refusal(file, { line, message, suggestion }));
    return { problems };
  };

  const { text, guessed } = decodeText(bytes);
  if (text.includes("\0")) return refuse(1, "This isn't a text file.", "Save it as UTF-8.");
  if (guessed) {
    const message = "The file isn't UTF-8, so it is read as Windows-1252.";
    report("warning", { line: 1, message, suggestion: "Save it as UTF-8." });
  }

  // Fabric keeps an empty one beside many a system.md.
  if (file.endsWith("/user.md") && text.trim() === "") return { problems };

  const chat = convertChat(file, text);
  if (chat && "message" in chat) return refuse(chat.line, chat.message, chat.suggestion);
  const frontMatter = chat?.frontMatter ?? readFrontMatter(quoteGlobs(file, text));
  const { data, body, bodyLine } = frontMatter;
  const bodyStart = text.length - body.length;
  const isUnread = frontMatter.problems.length > 0 && Object.keys(data).length === 0;
  report(isUnread ? "error" : "warning", ...frontMatter.problems);
  // A prompt can do without its description, but not without its variables or its contract.
  if (isUnread && ESSENTIAL_KEYS.some((key) => text.slice(0, bodyStart).includes(key))) return { problems };
  if (body.trim() === "")
    return refuse(1, "The prompt is empty.", "Write its instructions, or remove the file.");

  const contract = readContract(frontMatter);
  if (contract === "invalid") {
    const suggestion = "Write it as { mode: json, schema_ref: a.b.v1 }, or { mode: text }.";
    return refuse(frontMatter.lineOf("output_contract"), "The output contract can't be read.", suggestion);
  }
  const fields = new Fields(frontMatter);
  const metadata = { ...readMetadata(file, frontMatter, fields), contract };
  report("warning", ...fields.warnings);
  if (!chat) return { prompt: { metadata, bodyStart, bodyLine }, problems };
  const { userStart, inputName } = chat;
  const inputNames = inputName === undefined ? metadata.inputNames : [inputName];
  return {
    prompt: { metadata: { ...metadata, userStart, inputNames }, bodyStart, bodyLine, converted: body },
    problems,
  };
}

/** Cursor writes `globs: *.ts`, which isn't YAML. The body keeps its length, and so its place from the end. */
function quoteGlobs(file: string, text: string): string {
  return isMarkdown(file)
    ? text
    : text.replace(
        /^(---\n(?:(?!---).*\n){0,10}?globs:)(.*)/,
        (_, key, value) => `${key} ${JSON.stringify(value)}`,
      );
}

/** A file that is there for another tool may be right for that one, and so is no error. */
function refusal(file: string, problem: TextProblem): Problem {
  if (isMarkdown(file) && isVisible(file)) return { severity: "error", file, ...problem };
  return { severity: "warning", file, ...problem, message: `The file is skipped. ${problem.message}` };
}

export function refuseUnread({ path, size, symlink }: Entry): ParsedFile {
  const refuse = (message: string, suggestion: string): ParsedFile => ({
    problems: [refusal(path, { line: 1, message, suggestion })],
  });
  if (symlink) return refuse("This is a link, and links aren't followed.", "Copy the file here instead.");
  if (size > MAX_FILE_BYTES)
    return refuse("The file is larger than 1 MB.", "Shorten it, or move it elsewhere.");
  return refuse("The file can't be read.", "Check its permissions.");
}

function readContract({ data, lineOf }: FrontMatter): Metadata["contract"] | "invalid" {
  const contract = data.output_contract ?? {};
  if (!isRecord(contract)) return "invalid";
  const schemaRef = contract.schema_ref ?? data.schema_ref ?? undefined;
  const mode = contract.mode ?? data.output_mode ?? (schemaRef === undefined ? "text" : "json");
  if (typeof mode !== "string" || !/^(?:text|json)$/i.test(mode)) return "invalid";
  if (mode.toLowerCase() === "text") return undefined;
  if (schemaRef !== undefined && typeof schemaRef !== "string") return "invalid";
  return {
    schemaRef,
    line: data.output_contract ? lineOf("output_contract", "schema_ref") : lineOf("schema_ref"),
  };
}
