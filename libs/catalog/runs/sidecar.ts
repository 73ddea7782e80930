import { isRecord } from "../../base/text/index.ts";
import type { Metadata } from "./document.ts";
import { fileBytes, readText } from "./read-text.ts";

const MAX_BYTES = 1024 * 1024;

/** Where the metadata goes for a file whose format has no front matter. */
export function sidecarOf(path: string): string {
  return `${path}.jsonld`;
}

/** Resolves to `undefined` unless a run wrote one. */
export async function readSidecar(path: string): Promise<Metadata | undefined> {
  const sidecar = sidecarOf(path);
  try {
    const data: unknown = JSON.parse((await readText(fileBytes(sidecar, sidecar), MAX_BYTES))?.text ?? "");
    return isRecord(data) && "processHistory" in data ? data : undefined;
  } catch {
    return undefined;
  }
}
