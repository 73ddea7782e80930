import { Failure } from "../../base/failure.ts";
import { formatNumber } from "../../base/wording.ts";
import { fingerprintOf } from "../../models/provenance/index.ts";
import { type Document, splitDocument } from "./document.ts";
import { encodingWarnings, readText, type ByteInput } from "./read-text.ts";
import { readSidecar } from "./sidecar.ts";

const MAX_BYTES_PER_CHARACTER = 3;
/** In these, an opening `---` starts the content. */
const YAML_FILE = /\.ya?ml$/i;

export interface Input extends Document {
  name: string;
  path?: string | undefined;
  fingerprint: string;
}

export async function readInput(bytes: ByteInput, maxCharacters: number): Promise<Input> {
  const { name, path } = bytes;
  const decoded = await readText(bytes, (maxCharacters + 1) * MAX_BYTES_PER_CHARACTER);
  if (!decoded) throw tooLong(name, maxCharacters);

  const input = textInput(name, decoded.text, maxCharacters, { hasFrontMatter: !YAML_FILE.test(name) });
  const sidecar = path === undefined ? undefined : await readSidecar(path);
  return {
    ...input,
    path,
    metadata: { ...sidecar, ...input.metadata },
    warnings: [...encodingWarnings(name, decoded), ...input.warnings],
  };
}

export function textInput(
  name: string,
  text: string,
  maxCharacters: number,
  { hasFrontMatter = false } = {},
): Input {
  if (text.length > maxCharacters) throw tooLong(name, maxCharacters);
  const document = hasFrontMatter
    ? splitDocument(text, name)
    : { text, firstLine: 1, metadata: {}, warnings: [] };
  if (document.text.trim() !== "") return { ...document, name, fingerprint: fingerprintOf(text) };
  throw new Failure({
    kind: "input",
    code: "EMPTY_INPUT",
    message: `There is no text in ${name}.`,
    suggestion: "Give a file or pipe text in, or use --no-input for a prompt that needs none.",
  });
}

function tooLong(name: string, maxCharacters: number): Failure {
  return new Failure({
    kind: "policy",
    code: "INPUT_TOO_LARGE",
    message: `There are more than ${formatNumber(maxCharacters)} characters in ${name}.`,
    suggestion: 'Split it, or raise the limit with "guildbrief config set max_input_chars".',
    details: { max_input_chars: maxCharacters },
  });
}
