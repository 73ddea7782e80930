import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { programEnv } from "./programs.ts";
import { freePort } from "./redis-server.ts";

/** A real PgBouncer on loopback in front of one database, with its default limits. */
export async function startPgBouncer(
  databaseUrl: string,
  mode: "session" | "transaction" | "statement",
  moreSettings = "",
) {
  const url = new URL(databaseUrl);
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), "guildbrief-pgbouncer-"));
  const settings = join(folder, "pgbouncer.ini");
  writeFileSync(
    settings,
    `[databases]
${url.pathname.slice(1)} = host=${url.hostname} port=${url.port} user=${url.username} password=${url.password}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = any
pool_mode = ${mode}
${moreSettings}
`,
  );
  // It refuses to run as root.
  const asUser = process.getuid?.() === 0 ? ["--user", "nobody"] : [];
  chmodSync(folder, 0o755);
  const server = spawn("pgbouncer", [...asUser, settings], {
    env: programEnv,
    stdio: ["ignore", "ignore", "pipe"],
  });
  const exited = once(server, "exit");
  let output = "";
  await new Promise<void>((resolve, reject) => {
    server.stderr.on("data", (chunk) => (output += chunk).includes("process up") && resolve());
    void exited.then(() => reject(new Error(`pgbouncer exited:\n${output}`)));
  });

  url.port = String(port);
  return {
    url: url.href,
    async close() {
      server.kill("SIGKILL");
      await exited;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
