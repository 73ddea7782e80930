import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Client, StreamableHTTPClientTransport, type Transport } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { binaryPath, isolatedEnv } from "./environment.ts";
import { writeFiles } from "./write-files.ts";

export const REVISIONS = ["2025-11-25", "2026-07-28"] as const;
type Revision = (typeof REVISIONS)[number];
type Variables = Record<string, string>;

/** A home folder, and the servers and clients that are started in it. Unlike `tempFolder`, it can outlast a test. */
export function mcpHome(files: Record<string, string>) {
  const home = mkdtempSync(join(tmpdir(), "guildbrief-test-"));
  const closers: (() => unknown)[] = [];
  const envWith = (env: Variables) => ({ ...isolatedEnv(home), ...env }) as Variables;

  writeFiles(home, files);

  async function connect(transport: Transport, revision: Revision) {
    const changes = { prompts: 0, resources: 0 };
    const counting = (list: keyof typeof changes) => ({
      autoRefresh: false,
      debounceMs: 0,
      onChanged: () => changes[list]++,
    });
    const client = new Client(
      { name: "test", version: "1" },
      {
        versionNegotiation: { mode: revision === "2026-07-28" ? { pin: revision } : "legacy" },
        listChanged: { prompts: counting("prompts"), resources: counting("resources") },
      },
    );
    closers.push(() => client.close());
    await client.connect(transport);

    return {
      client,
      changes,
      search: async (request: Record<string, unknown>): Promise<string[]> => {
        const { structuredContent } = await client.callTool({ name: "search", arguments: request });
        return (structuredContent as any).prompts.map(({ id }: any) => id);
      },
      read: async (uri: string) => ((await client.readResource({ uri })).contents[0] as any).text as string,
      get: async (name: string, given: Variables = {}): Promise<string[]> => {
        const { messages } = await client.getPrompt({ name, arguments: given });
        return messages.map(({ content }: any) => content.text);
      },
    };
  }

  return {
    write: (path: string, text: string) => writeFiles(home, { [path]: text }),
    remove: (path: string) => rmSync(join(home, path), { recursive: true }),

    async overStdio(args: string[], revision: Revision, env: Variables = {}) {
      const transport = new StdioClientTransport({
        command: process.execPath,
        args: [binaryPath, "mcp", ...args],
        cwd: home,
        env: envWith(env),
        stderr: "pipe",
      });
      let stderr = "";
      transport.stderr!.on("data", (chunk) => (stderr += chunk));
      return { ...(await connect(transport, revision)), stderr: () => stderr };
    },

    async listen(args: string[], env: Variables = {}) {
      const child = spawn(process.execPath, [binaryPath, "mcp", "--port", "0", ...args], {
        cwd: home,
        env: envWith(env),
        stdio: ["ignore", "inherit", "pipe"],
      });
      const exited = once(child, "close").then(([code]) => code as number | null);
      const stop = () => (child.kill(), exited);
      closers.push(stop);

      let stderr = "";
      const url = await new Promise<URL>((resolve, reject) => {
        child.stderr.on("data", (chunk) => {
          const address = / at (http\S+)\n/.exec((stderr += chunk))?.[1];
          if (address) resolve(new URL(address));
        });
        void exited.then(() => reject(new Error(stderr)));
      });
      return {
        url,
        stop,
        stderr: () => stderr,
        connect: (revision: Revision, headers: Variables = {}) =>
          connect(new StreamableHTTPClientTransport(url, { requestInit: { headers } }), revision),
      };
    },

    async close() {
      await Promise.all(closers.map((close) => close()));
      rmSync(home, { recursive: true, force: true });
    },
  };
}

export const INITIALIZE = {
  jsonrpc: "2.0",
  id: 0,
  method: "initialize",
  params: { protocolVersion: "2025-03-26", capabilities: {}, clientInfo: { name: "test", version: "1" } },
};
