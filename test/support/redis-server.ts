import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Redis } from "ioredis";

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

/** A real Redis on loopback, set up as the manual asks: append-only file on, nothing evicted. */
export async function startRedis(ownSettings: object = {}) {
  const folder = mkdtempSync(join(tmpdir(), "guildbrief-redis-"));
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  let server: ChildProcess;

  async function start(more = ownSettings) {
    const settings = { port, bind: "127.0.0.1", dir: folder, save: "", appendonly: "yes", ...more };
    const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);
    server = spawn("redis-server", args, { stdio: ["ignore", "pipe", "inherit"] });
    let output = "";
    await new Promise<void>((resolve, reject) => {
      server.stdout!.on("data", (chunk) => (output += chunk).includes("Ready to accept") && resolve());
      server.on("exit", () => reject(new Error(`redis-server exited:\n${output}`)));
    });
  }

  async function kill() {
    if (server.exitCode !== null || server.signalCode !== null) return;
    server.kill("SIGKILL");
    await once(server, "exit");
  }

  await start();
  return {
    url,
    start,
    kill,
    async wipe() {
      const client = new Redis(url);
      await client.flushall();
      client.disconnect();
    },
    async close() {
      await kill();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
