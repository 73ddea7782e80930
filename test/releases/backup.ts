import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";

/** A backup's rows, by table. Each stays JSON text, since parsing would round a 64-bit id. */
export function readBackup(path: string): Map<string, string[]> {
  const [, ...lines] = gunzipSync(readFileSync(path)).toString().trim().split("\n");
  const tables = new Map<string, string[]>();
  let rows: string[] = [];
  for (const line of lines) {
    if (line.startsWith('"')) tables.set(JSON.parse(line), (rows = []));
    else rows.push(line);
  }
  return tables;
}
