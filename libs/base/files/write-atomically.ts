import { mkdir, open, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";

export interface WriteOptions {
  /** For a new file. One that is replaced keeps its own. */
  mode?: number;
}

/** Writes a file so that a reader, or a crash, finds either all of the old content or all of the new. */
export async function writeAtomically(
  path: string,
  content: string | Uint8Array,
  { mode }: WriteOptions = {},
): Promise<void> {
  // Renaming onto a link would replace the link, rather than the file behind it.
  const target = await realpath(path).catch(() => path);
  const replaced = await stat(target).catch(() => undefined);
  // The global is loaded on first use, whereas an import would slow the start of every command.
  const temporary = join(dirname(target), `.${crypto.randomUUID()}.tmp`);

  await mkdir(dirname(target), { recursive: true });
  const file = await open(temporary, "wx", replaced?.mode ?? mode);
  try {
    try {
      // The umask has narrowed the mode. Some file systems have no modes to change.
      if (replaced) await file.chmod(replaced.mode).catch(() => {});
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}
