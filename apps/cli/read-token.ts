import { createInterface } from "node:readline";
import { Failure } from "../../libs/base/failure.ts";
import { decodeText } from "../../libs/base/text/index.ts";
import type { Terminal } from "./cli.ts";

const MAX_BYTES = 8192;

/** Never from an argument, which the shell's history and every user's `ps` would show. */
export async function readToken(terminal: Terminal): Promise<string> {
  const stdin = terminal.stdin();
  const token = (stdin.isTTY ? await ask(terminal) : await readPiped(stdin)).trim();
  if (/^[\w.-]+$/.test(token)) return token;
  throw invalidToken(token ? "What was given is not a GitHub token." : "No token was given.");
}

async function ask(terminal: Terminal): Promise<string> {
  // With no output, readline echoes nothing.
  const lines = createInterface({ input: terminal.stdin(), terminal: true });
  terminal.stderr.write("Paste the token, which won't be shown, and press Enter: ");
  try {
    for await (const line of lines) return line;
    return "";
  } finally {
    lines.close();
    terminal.stderr.write("\n");
  }
}

async function readPiped(stdin: AsyncIterable<Buffer>): Promise<string> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of stdin) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length > MAX_BYTES)
      throw invalidToken(`Standard input is over ${MAX_BYTES / 1024} KB, so it is not a token.`);
  }
  return decodeText(bytes).text;
}

function invalidToken(message: string): Failure {
  return new Failure({
    kind: "input",
    code: "INVALID_TOKEN",
    message,
    suggestion: 'Give the token alone, as in "guildbrief token set GUILD_ID < token.txt".',
  });
}
