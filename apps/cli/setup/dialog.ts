import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { Failure } from "../../../libs/base/failure.ts";
import { type Cli, printable } from "../cli.ts";

export type Dialog = ReturnType<typeof openDialog>;

/** Questions on the terminal. What is typed is shown only while a question that isn't secret waits for it. */
export function openDialog(cli: Cli) {
  const { stderr } = cli.terminal;
  let isShown = false;
  const output = new Writable({
    write(chunk: Buffer, _encoding, done) {
      if (isShown) stderr.write(chunk);
      done();
    },
  });
  // A history would let the up arrow show a secret.
  const input = createInterface({ input: cli.terminal.stdin(), output, terminal: true, historySize: 0 });
  const lines = input[Symbol.asyncIterator]();
  const say = (text: string) => void stderr.write(`${printable(text)}\n`);

  async function answer(): Promise<string> {
    const line = await lines.next();
    isShown = false;
    if (!line.done) return line.value.trim();
    say("");
    throw new Failure({
      kind: "policy",
      code: "CANCELLED",
      message: "Setup was cancelled.",
      suggestion: 'Run "guildbrief setup" to go on: what was saved is kept.',
    });
  }

  return {
    say,
    heading: (text: string) => void stderr.write(`\n${cli.style("bold", text, "stderr")}\n`),
    warn: (text: string) => cli.warn(text),

    /** Explains a fault that the operator can mend, and throws any other. */
    report(error: unknown): Failure {
      if (!(error instanceof Failure) || error.code === "CANCELLED") throw error;
      stderr.write(`${cli.style("red", printable(error.explanation), "stderr")}\n`);
      return error;
    },

    ask(question: string): Promise<string> {
      isShown = true;
      input.setPrompt(`${question}: `);
      input.prompt();
      return answer();
    },

    async askSecret(question: string): Promise<string> {
      stderr.write(`${question} (it won't be shown): `);
      const secret = await answer();
      say("");
      return secret.replace(/^(["'])(.*)\1$/, "$2");
    },

    close: () => input.close(),
  };
}
