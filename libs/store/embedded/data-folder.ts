import { existsSync } from "node:fs";
import { chown, mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { codeOf } from "../../base/failure.ts";
import { moveUnlessBeaten, type Programs, run } from "./programs.ts";

export const SUPERUSER = "guildbrief";

export const isInitialized = (folder: string) => existsSync(join(folder, "PG_VERSION"));

/** Creates Postgres's files beside `folder` and then moves them in, so that a kill leaves no half of them. */
export async function initialize(folder: string, programs: Programs, password: string): Promise<void> {
  if (isInitialized(folder)) return;

  const draft = await mkdtemp(`${folder}-new-`);
  try {
    const [data, passwordFile] = [join(draft, "data"), join(draft, "password")];
    await mkdir(data, { mode: 0o700 });
    await writeFile(passwordFile, password, { mode: 0o600 });
    const { account } = programs;
    if (account)
      await Promise.all([draft, data, passwordFile].map((path) => chown(path, account.uid, account.gid)));

    const { path, options } = programs.within(data);
    const files = [`--pgdata=${path}`, "--pwfile=../password"];
    const settings = ["--encoding=UTF8", "--locale=C", "--auth=scram-sha-256", `--username=${SUPERUSER}`];
    await run(programs.path("initdb"), [...files, ...settings], options);
    await moveUnlessBeaten(data, folder);
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

/** The port of the server that is running on `folder`, if one is. A dead server's pid file is removed. */
export async function runningPort(folder: string): Promise<number | undefined> {
  const pidFile = join(folder, "postmaster.pid");
  const [pid, , , port] = (await readFile(pidFile, "utf8").catch(() => "")).split("\n").map(Number);
  if (!pid || !port) return undefined;
  if (await isPostgres(pid)) return port;
  // Postgres would do this itself, but not when the id has passed to another process, as in a new container.
  await rm(pidFile, { force: true });
  return undefined;
}

async function isPostgres(pid: number): Promise<boolean> {
  if (process.platform === "linux") {
    const status = await readFile(`/proc/${pid}/stat`, "utf8").catch(() => "");
    // Z marks a process that has died and not been collected.
    return /\(postgres\) [^Z]/.test(status);
  }
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}
