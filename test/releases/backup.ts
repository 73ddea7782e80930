import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";

/** A backup's rows, by table. */
export function readBackup(path: string): Map<string, object[]> {
  const [, ...lines] = gunzipSync(readFileSync(path)).toString().trim().split("\n");
  const tables = new Map<string, object[]>();
  let rows: object[] = [];
  for (const value of lines.map((line) => JSON.parse(line))) {
    if (typeof value === "string") tables.set(value, (rows = []));
    else rows.push(value);
  }
  return tables;
}
