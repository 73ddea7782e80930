import { randomBytes, randomUUID } from "node:crypto";
import { link, mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { codeOf, Failure, messageOf } from "../base/failure.ts";

export async function readSecretFile(path: string): Promise<string | undefined> {
  try {
    return (await readFile(path, "utf8")).trim();
  } catch (cause) {
    if (codeOf(cause) === "ENOENT") return undefined;
    throw unusableFolder(path, cause);
  }
}

/** The secret kept at `path`, made on first use. Processes that race for it all get the same one. */
export async function ensureSecretFile(path: string): Promise<string> {
  const kept = await readSecretFile(path);
  if (kept !== undefined) return kept;

  const draft = `${path}.${randomUUID()}`;
  try {
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    await writeFile(draft, `${randomBytes(32).toString("hex")}\n`, { mode: 0o600, flush: true });
    // Unlike a rename, a link never replaces the winner's file.
    await link(draft, path).finally(() => rm(draft));
  } catch (cause) {
    if (codeOf(cause) !== "EEXIST") throw unusableFolder(path, cause);
  }
  return (await readFile(path, "utf8")).trim();
}

function unusableFolder(path: string, cause: unknown): Failure {
  return new Failure({
    kind: "input",
    code: "DATA_FOLDER_UNUSABLE",
    message: `The data folder ${dirname(path)} can't be used: ${messageOf(cause)}.`,
    suggestion: "Set GUILDBRIEF_DATA_DIR to a folder that this user may write to.",
    cause,
  });
}
