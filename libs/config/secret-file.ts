import { readFileSync, statSync } from "node:fs";
import type { z } from "zod";
import { reasonOf } from "../base/files/index.ts";
import { decodeText } from "../base/text/index.ts";
import { invalidSetting } from "./section.ts";

const MAX_BYTES = 64 * 1024;

/**
 * Gives the current value of a secret that is set as `NAME`, or kept in the file that `NAME_FILE` names. The
 * file is read again whenever it has changed, so the secret can be replaced without a restart.
 */
export function rotatingSecret(
  name: string,
  schema: z.ZodType<string | undefined>,
  { value, file }: { value: string | undefined; file: string | undefined },
): () => string | undefined {
  if (file === undefined) return () => value;
  const variable = `${name}_FILE`;
  if (value !== undefined) throw invalidSetting(variable, "Remove one of them.", `and ${name} are both set`);

  let held = { stamp: "", secret: "" };
  const read = () => {
    const stats = statSync(file);
    const stamp = `${stats.ino} ${stats.ctimeMs} ${stats.size}`;
    if (stamp === held.stamp) return;
    if (!stats.isFile() || stats.size > MAX_BYTES) throw new Error("it isn't a file of at most 64 KB");
    const secret = schema.safeParse(decodeText(readFileSync(file)).text.trim()).data;
    if (!secret) throw new Error("it holds something else");
    held = { stamp, secret };
  };

  try {
    read();
  } catch (error) {
    const remedy = `Name a file that holds ${schema.description}.`;
    throw invalidSetting(variable, remedy, `can't be used: ${reasonOf(error)}`);
  }
  return () => {
    try {
      read();
    } catch {
      // A file is missing or half written while it is being replaced, and the last secret serves until then.
    }
    return held.secret;
  };
}
