#!/usr/bin/env node
import { Failure } from "../../libs/base/failure.ts";
import { reasonOf } from "../../libs/base/files/index.ts";
import { runProgram } from "./program.ts";

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // `guildbrief list | head` closes the pipe early, which is no fault.
  if (error.code === "EPIPE") process.exit();
  process.stderr.write(`error: The result can't be written: ${reasonOf(error)}. Send it somewhere else.\n`);
  process.exit(5);
});
// Ctrl-C also ends the `tee` that a log is piped to, and a terminal may close. Neither may cut a drain short.
process.stderr.on("error", () => {});

process.exitCode = await runProgram(process.argv.slice(2), {
  get cwd() {
    return workingFolder();
  },
  stdin: () => process.stdin,
  stdout: process.stdout,
  stderr: process.stderr,
});

/** A shell stays in a folder that has been deleted, as by switching branches. */
function workingFolder(): string {
  try {
    return process.cwd();
  } catch (cause) {
    throw new Failure({
      kind: "input",
      code: "UNREADABLE_FOLDER",
      message: `The working folder can't be used: ${reasonOf(cause)}.`,
      suggestion: "Change to a folder that exists.",
      cause,
    });
  }
}
