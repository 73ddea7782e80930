import { spawn } from "node:child_process";
import { once } from "node:events";
import { open, readFile, stat, writeFile } from "node:fs/promises";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { runningPort } from "./data-folder.ts";
import type { Programs } from "./programs.ts";

export const HOST = "127.0.0.1";
const MAX_LOG_BYTES = 10 * 1024 * 1024;

export const serverFolder = (dataDir: string) => join(dataDir, "postgres");
export const logFile = (dataDir: string) => join(dataDir, "postgres.log");

/** Starts a server on the data folder unless one is running, and resolves to its port. */
export async function launch(dataDir: string, programs: Programs): Promise<number> {
  const folder = serverFolder(dataDir);
  const running = await runningPort(folder);
  if (running) return running;

  // Other processes hold the last address, so a restart keeps it if it can.
  const portFile = join(dataDir, "postgres.port");
  const lastPort = Number(await readFile(portFile, "utf8").catch(() => 0));
  const port = await freePort(lastPort).catch(() => freePort(0));

  const logSize = (await stat(logFile(dataDir)).catch(() => undefined))?.size ?? 0;
  const log = await open(logFile(dataDir), logSize > MAX_LOG_BYTES ? "w" : "a", 0o600);
  const { path, options } = programs.within(folder);
  const settings = {
    listen_addresses: HOST,
    unix_socket_directories: "",
    max_connections: 300,
    // The default would grow to 128 MB of a small machine, for pages that the system caches anyway.
    shared_buffers: "32MB",
    log_checkpoints: "off",
  };
  const flags = Object.entries(settings).flatMap(([name, value]) => ["-c", `${name}=${value}`]);
  // Detached, so that Ctrl-C reaches the bot alone, which needs its database in order to stop.
  const server = spawn(programs.path("postgres"), ["-D", path, "-p", String(port), ...flags], {
    ...options,
    detached: true,
    stdio: ["ignore", log.fd, log.fd],
  });
  server.unref();
  await once(server, "spawn").finally(() => log.close());

  // If another process started one at the same moment, this server exits and the other's port is found.
  for (;;) {
    const exited = server.exitCode !== null || server.signalCode !== null;
    const found = await runningPort(folder);
    if (found) return writeFile(portFile, String(found)).then(() => found);
    if (exited) throw new Error("it exited while starting");
    await sleep(20);
  }
}

async function freePort(wanted: number): Promise<number> {
  const probe = createServer().listen(wanted, HOST);
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}
