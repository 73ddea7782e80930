import type { Command, Option } from "commander";
import { invalidArguments } from "./invalid-arguments.ts";

const TAKES_A_PATH = /<(?:file|dir)\b/;

/**
 * Refuses what an unset shell variable leaves behind, which the parser takes at its word: `--prompts ""` would be
 * the working folder, and `-o --dry-run` would pay for a run and save it under that name.
 */
export function checkForLostValues(command: Command, args: string[]): void {
  const options = optionsOf(command);
  const optionNamed = (arg: string) => options.find(({ short, long }) => arg === short || arg === long);

  for (const [index, arg] of args.entries()) {
    const next = args[index + 1] ?? "";
    if (optionNamed(arg)?.required && optionNamed(next)) throw lost(`${arg} has no value before ${next}.`);
  }

  const values = command.optsWithGlobals();
  const empty = options.find(
    (option) => TAKES_A_PATH.test(option.flags) && [values[option.attributeName()]].flat().includes(""),
  );
  if (empty) throw lost(`The value of ${empty.long} is empty.`);
  if (command.args.includes("")) throw lost("An argument is empty.");
}

function optionsOf(command: Command | null): Option[] {
  return command ? [...command.options, ...optionsOf(command.parent)] : [];
}

function lost(message: string) {
  return invalidArguments(message, "Fill it in, or check that any shell variable in its place is set.");
}
