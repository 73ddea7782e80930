import { readFile, stat } from "node:fs/promises";
import { dirname, join, posix } from "node:path";
import { Failure, messageOf } from "../base/failure.ts";
import { packagePath } from "../base/installation.ts";
import { decodeText, isRecord } from "../base/text/index.ts";
import { MAX_FILE_BYTES } from "./parse.ts";
import type { Places } from "./preferences/index.ts";
import type { Prompt } from "./prompt.ts";

const DOTTED_NAME = /^[\w-]+(?:\.[\w-]+)*$/;

export async function loadSchema(
  prompt: Prompt,
  ref: string,
  places: Places,
): Promise<Record<string, unknown>> {
  const isName = DOTTED_NAME.test(ref) && !ref.endsWith(".json");
  const path = isName
    ? `schemas/prompt-contracts/${ref.replaceAll(".", "/")}.schema.json`
    : ref.replaceAll("\\", "/");
  const bytes = isName ? await findNamed(prompt, path, places) : findRelative(prompt, path);
  if (!bytes) {
    throw new Failure({
      kind: "input",
      code: "SCHEMA_NOT_FOUND",
      message: `The schema "${ref}" can't be found.`,
      suggestion: isName
        ? `Add ${path} to the catalog, to ${places.workspace} or to ${places.user}.`
        : "Give the path from the prompt to a .json file of at most 1 MB inside its catalog.",
      details: { schema_ref: ref },
    });
  }
  try {
    const schema: unknown = JSON.parse(decodeText(bytes).text);
    if (!isRecord(schema)) throw new Error("it is not a JSON object");
    return schema;
  } catch (error) {
    throw invalidSchema(ref, `can't be read: ${messageOf(error)}`);
  }
}

export function invalidSchema(ref: string, problem: string): Failure {
  return new Failure({
    kind: "input",
    code: "INVALID_SCHEMA",
    message: `The schema "${ref}" ${problem}.`,
    suggestion: "Make it one self-contained JSON Schema of draft 2020-12.",
    details: { schema_ref: ref },
  });
}

async function findNamed(prompt: Prompt, path: string, { workspace, user }: Places) {
  const own = prompt.readBeside(path);
  if (own) return own;
  const folders = [workspace, join(workspace, "prompts"), dirname(workspace), user, join(user, "prompts")];
  for (const folder of [...folders, packagePath("assets")]) {
    const stats = await stat(join(folder, path)).catch(() => undefined);
    if (stats?.isFile() && stats.size <= MAX_FILE_BYTES) return readFile(join(folder, path));
  }
  return undefined;
}

/** Only the layer's own files are at hand, so a path can't reach out of it. */
function findRelative(prompt: Prompt, path: string): Uint8Array | undefined {
  if (!path.endsWith(".json")) return undefined;
  return (
    prompt.readBeside(posix.join(posix.dirname(prompt.path), path)) ??
    prompt.readBeside(posix.normalize(path))
  );
}
