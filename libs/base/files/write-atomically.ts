import { mkdir, open, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";

export interface WriteOptions {
  /** The mode of a new file. A file that is replaced keeps the mode it had. */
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
  // The global `crypto` loads on first use, whereas importing node:crypto would slow every command's start.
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
