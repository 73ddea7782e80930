import { styleText } from "node:util";
import type { Environment } from "../../libs/config/environment/index.ts";

export const FORMATS = ["text", "json", "yaml"] as const;
export type Format = (typeof FORMATS)[number];

export interface Terminal {
  cwd: string;
  /** A function, because merely touching `process.stdin` opens it. */
  stdin(): NodeJS.ReadStream;
  stdout: NodeJS.WriteStream;
  stderr: NodeJS.WriteStream;
}

type Style = Parameters<typeof styleText>[0];

/** One run of the program, as a command sees it. Results go to stdout, and all else to stderr. */
export class Cli {
  readonly terminal: Terminal;
  env: Environment = {};
  format: Format = "text";
  quiet = false;
  verbose = false;
  colour = true;
  /** For a command that has a result and still fails, as `validate` does. Otherwise, throw a `Failure`. */
  exitCode = 0;
  #correlationId: string | undefined;

  constructor(terminal: Terminal) {
    this.terminal = terminal;
  }

  /** Made when first asked for: loading the crypto module would slow the commands that have no use for it. */
  get correlationId(): string {
    return (this.#correlationId ??= crypto.randomUUID());
  }

  /** Whether somebody is there to answer questions. */
  get isInteractive(): boolean {
    return Boolean(this.terminal.stderr.isTTY && this.terminal.stdin().isTTY);
  }

  /** Prints a command's one result: `data` for programs, or `text()` for people. */
  async print(data: object, text: () => string): Promise<void> {
    const output = await this.#serialize(data, text);
    if (output) this.terminal.stdout.write(output.endsWith("\n") ? output : `${output}\n`);
  }

  note(message: string): void {
    if (!this.quiet) this.terminal.stderr.write(`${message}\n`);
  }

  warn(message: string): void {
    this.note(`${this.style("yellow", "warning:", "stderr")} ${printable(message)}`);
  }

  /** For warnings that programs find in the result. */
  warnPeople(warnings: readonly string[]): void {
    if (this.format === "text") for (const warning of warnings) this.warn(warning);
  }

  /** Colours `text` when it is bound for a terminal. */
  style(style: Style, text: string, stream: "stdout" | "stderr" = "stdout"): string {
    const coloured =
      this.colour && this.terminal[stream].isTTY && !this.env.NO_COLOR && this.env.TERM !== "dumb";
    return coloured ? styleText(style, text, { validateStream: false }) : text;
  }

  async #serialize(data: object, text: () => string): Promise<string> {
    if (this.format === "text") return text();
    const json = JSON.stringify(data, null, 2);
    return this.format === "json" ? json : (await import("yaml")).stringify(JSON.parse(json));
  }
}

/** Removes the control characters by which text from a file, a chat or a model could drive a terminal. */
export function printable(text: string): string {
  return text.replaceAll(/[^\P{Cc}\n\t]/gu, "");
}
