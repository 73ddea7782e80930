import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import type { Env, Product } from "./product.ts";

/** Every path to a key, such as `result.sections[].title`. */
export function keysOf(value: unknown, path = ""): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => keysOf(item, `${path}[]`));
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => [
    `${path}.${key}`,
    ...keysOf(inner, `${path}.${key}`),
  ]);
}

/** The commands under `words`, with their flags and the flags' choices, as `--help` gives them. */
export async function commandNames(product: Product, env: Env, words: string[] = []): Promise<string[]> {
  const command = ["guildbrief", ...words].join(" ");
  const help = await product.run([...words, "--help"].join(" "), env);
  const names = [command];
  for (const section of help.split(/\n\n(?=\S)/)) {
    const [heading = "", ...entries] = section.split(/\n {2}(?=\S)/);
    if (/^(Global Options|Arguments|Examples?):/.test(heading) || !heading.endsWith(":")) continue;
    for (const entry of entries) {
      const term = entry.split(/ {2}|\n/)[0]!;
      const flags = term.match(/(?<![\w-])--?[a-z][\w-]*/gi);
      const choices = /\(choices:(.*?)(\)|default:)/s.exec(entry)?.[1]?.match(/(?<=")[\w-]+(?=")/g) ?? [];
      const [subcommand = ""] = term.split(/[ |]/);
      if (flags)
        names.push(
          ...[...flags, ...choices.map((it) => `${flags.at(-1)} ${it}`)].map((it) => `${command} ${it}`),
        );
      else if (subcommand !== "help")
        names.push(...(await commandNames(product, env, [...words, subcommand])));
    }
  }
  return names;
}

export async function jsonKeys(
  product: Product,
  env: Env,
  lines: string[],
  options?: Parameters<Product["run"]>[2],
): Promise<string[]> {
  const names = [];
  for (const line of lines) {
    const output = await product.run(`--api ${line}`, env, options);
    names.push(...keysOf(JSON.parse(output)).map((key) => `${line}: ${key}`));
  }
  return names;
}

export async function mcpNames(product: Product, env: Env): Promise<string[]> {
  const args = [product.binary, "mcp", "--http", "--port", "0"];
  const server = spawn(process.execPath, args, { cwd: env.HOME, env, stdio: ["ignore", "ignore", "pipe"] });
  const exited = once(server, "exit");
  const client = new Client({ name: "releases", version: "1" });
  let output = "";
  try {
    for await (const line of createInterface(server.stderr)) {
      output += `\n${line}`;
      const address = / at (http\S+)$/.exec(line)?.[1];
      if (!address) continue;
      await client.connect(new StreamableHTTPClientTransport(new URL(address)));
      const { tools } = await client.listTools();
      const { resourceTemplates } = await client.listResourceTemplates();
      return [
        `served at ${new URL(address).pathname}`,
        ...resourceTemplates.map(({ uriTemplate }) => `resource ${uriTemplate}`),
        ...tools.flatMap(({ name, inputSchema, outputSchema }) => [
          `tool ${name}`,
          ...Object.keys(inputSchema.properties ?? {}).map((key) => `tool ${name} takes ${key}`),
          ...Object.keys(outputSchema?.properties ?? {}).map((key) => `tool ${name} gives ${key}`),
        ]),
      ];
    }
    throw new Error(`guildbrief mcp exited before it listened:${output}`);
  } finally {
    await client.close();
    server.kill();
    await exited;
  }
}

export async function libraryNames(product: Product, env: Env, folder: string): Promise<string[]> {
  const program = `
    const library = await import(${JSON.stringify(pathToFileURL(product.library))});
    const repository = await library.loadPrompts(${JSON.stringify(folder)});
    const found = { exports: { ...library }, "loadPrompts()": repository, "resolve()": repository.resolve() };
    console.log(JSON.stringify(found, (_, value) => (value === undefined || typeof value === "function" ? null : value)));`;
  const found = JSON.parse(await product.node(["--input-type=module", "--eval", program], env));
  return keysOf(found).map((key) => key.slice(1));
}
