#!/usr/bin/env node
import { runProgram } from "./program.ts";

// `guildbrief list | head` closes the pipe early, which is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
  process.exit();
});
// Ctrl-C also ends the `tee` that a log is piped to, and a terminal may close. Neither may cut a drain short.
process.stderr.on("error", () => {});

process.exitCode = await runProgram(process.argv.slice(2), {
  cwd: process.cwd(),
  stdin: () => process.stdin,
  stdout: process.stdout,
  stderr: process.stderr,
});
