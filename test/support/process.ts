import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { binaryPath } from "./environment.ts";

export interface ProcessOptions {
  /** All of them, if left out. */
  roles?: string[];
  cwd?: string;
  binary?: string;
  nodeArguments?: string[];
}

/** Runs `guildbrief start`, and resolves once it is ready. If it exits first, rejects with what it printed. */
export async function startProcess(env: Record<string, string | undefined>, options: ProcessOptions = {}) {
  const { roles, cwd = env.HOME, binary = binaryPath, nodeArguments = [] } = options;
  const args = [...nodeArguments, binary, "start", ...(roles ? ["--role", roles.join(",")] : [])];
  const child = spawn(process.execPath, args, { cwd, env, stdio: ["ignore", "inherit", "pipe"] });
  const exited = once(child, "close").then(([code]) => code as number | null);

  const logs: Record<string, any>[] = [];
  const lines: string[] = [];
  await new Promise<void>((resolve, reject) => {
    createInterface(child.stderr).on("line", (line) => {
      if (process.env.TEST_LOGS) console.error(line);
      lines.push(line);
      if (line.startsWith("{")) logs.push(JSON.parse(line));
      if (logs.at(-1)?.msg === "guildbrief is ready") resolve();
    });
    void exited.then((code) =>
      reject(new Error(`guildbrief start exited with ${code}:\n${lines.join("\n")}`)),
    );
  });

  return {
    pid: child.pid!,
    /** Where it serves `/readyz`. */
    url: logs.find((record) => /listening|serving health/.test(record.msg))!.url as string,
    logs,
    get output() {
      return lines.join("\n");
    },
    exited,
    closeLog: () => child.stderr.destroy(),
    /** Resolves to the exit code. */
    stop(signal: NodeJS.Signals = "SIGTERM") {
      child.kill(signal);
      return exited;
    },
  };
}

export type BotProcess = Awaited<ReturnType<typeof startProcess>>;
