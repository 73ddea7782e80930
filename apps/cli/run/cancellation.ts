import { constants } from "node:os";
import { Failure } from "../../../libs/base/failure.ts";
import type { Cli } from "../cli.ts";
import { reportError } from "../report-error.ts";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Lets Ctrl+C or an editor stop `work` in good order. A second signal ends the process at once. */
export async function cancellable(cli: Cli, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  let exitCode = 0;
  const stopListening = () => SIGNALS.forEach((name) => process.off(name, cancel));
  function cancel(name: NodeJS.Signals): void {
    stopListening();
    exitCode = 128 + constants.signals[name];
    controller.abort(
      new Failure({
        kind: "policy",
        code: "CANCELLED",
        message: "The run was cancelled.",
        suggestion: "Run it again to resume from its checkpoints.",
      }),
    );
  }

  for (const name of SIGNALS) process.on(name, cancel);
  try {
    await work(controller.signal);
  } catch (error) {
    if (!controller.signal.aborted) throw error;
    await reportError(controller.signal.reason, cli);
    cli.exitCode = exitCode;
  } finally {
    stopListening();
  }
}
