import { isDeepStrictEqual } from "node:util";
import { isMap, parseDocument, stringify } from "yaml";
import { readFrontMatter } from "../../base/text/index.ts";

export type Metadata = Record<string, unknown>;

export interface Document {
  /** Without the front matter. */
  text: string;
  /** The line of the file on which `text` starts. */
  firstLine: number;
  metadata: Metadata;
  /** The front matter as it was typed. */
  typed?: string | undefined;
  warnings: string[];
}

const YAML_STYLE = { lineWidth: 0, flowCollectionPadding: false, aliasDuplicateObjects: false };

/** Whatever isn't clearly front matter stays in the text, so that none of it is lost. */
export function splitDocument(text: string, name: string): Document {
  const { data, body, bodyLine, problems } = readFrontMatter(text);
  if (problems.length === 0 && Object.keys(data).length > 0) {
    const block = text.slice(0, text.length - body.length).trim();
    const typed = block.slice(block.indexOf("\n") + 1, block.lastIndexOf("\n") + 1);
    return { text: body, firstLine: bodyLine, metadata: data, typed, warnings: [] };
  }
  const warnings = problems
    .slice(0, 1)
    .map(
      ({ line }) => `${name}:${line}: What looks like front matter isn't valid YAML, so it is taken as text.`,
    );
  return { text, firstLine: 1, metadata: {}, warnings };
}

export function joinDocument(metadata: Metadata, text: string, original?: Document): string {
  const body = `${text.trimEnd()}\n`;
  if (Object.keys(metadata).length === 0) return body;
  const kept = original ? keepAsTyped(metadata, original) : undefined;
  const rest = Object.entries(metadata).filter(([key]) => !kept?.keys.includes(key));
  // YAML 1.1's rules quote more, so that older readers too take "no" for a word.
  const added =
    rest.length > 0 ? stringify(Object.fromEntries(rest), { ...YAML_STYLE, compat: "yaml-1.1" }) : "";
  return `---\n${kept?.yaml ?? ""}${added}---\n\n${body}`;
}

/** The original's unchanged entries, with their comments and spellings: `1.10` and `007` stay as they are. */
function keepAsTyped(metadata: Metadata, { typed = "", metadata: original }: Document) {
  const keys = Object.keys(original).filter((key) => isDeepStrictEqual(original[key], metadata[key]));
  const yaml = parseDocument(typed, { schema: "failsafe", logLevel: "error" });
  if (keys.length === 0 || !isMap(yaml.contents)) return undefined;
  yaml.contents.flow = false;
  yaml.contents.items = yaml.contents.items.filter(({ key }) => keys.includes(String(key)));
  try {
    return { keys: yaml.contents.items.map(({ key }) => String(key)), yaml: yaml.toString(YAML_STYLE) };
  } catch {
    // An entry that was dropped held an anchor that another needs.
    return undefined;
  }
}
