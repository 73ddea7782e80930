import { join } from "node:path";
import { fileBytes, readInput } from "../../../../libs/catalog/runs/index.ts";
import { tempFolder } from "../../../support/binary.ts";

export function sourceOf(name: string, content: string | Uint8Array) {
  return fileBytes(name, join(tempFolder({ [name]: content }), name));
}

export function inputOf(content: string | Uint8Array, name = "in.md") {
  return readInput(sourceOf(name, content), 1_000_000);
}
