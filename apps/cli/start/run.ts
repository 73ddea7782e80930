import { setTimeout as sleep } from "node:timers/promises";
import { Cleanup, DeadlineError, withDeadline } from "../../../libs/base/lifecycle.ts";
import { type OpenServices, openServices } from "../../../libs/cluster/runtime/index.ts";
import type { LogDestination } from "../../../libs/telemetry/index.ts";
import { type ProcessState, startConsole } from "../../console/index.ts";
import type { Cli } from "../cli.ts";
import { proxyWarnings } from "../proxy/index.ts";
import { type Role, starters } from "./roles.ts";
import { type Signals, watchSignals } from "./signals.ts";

const CLOSE_DEADLINE_MS = 10_000;
/** A job that was given up on may still hold a socket open, and discord.js its reconnection timers. */
const EXIT_GRACE_MS = 200;

/** Runs `roles` until a signal comes, then stops them and the stores in reverse order. */
export async function runRoles(roles: Role[], cli: Cli): Promise<void> {
  const signals = watchSignals();
  const services = await openOrExit(cli, signals);
  const { log } = services;
  const state: ProcessState = { phase: "starting", roles, running: new Map() };
  const cleanup = new Cleanup();
  logCrashes(services);
  // Before the roles, since a gateway that has no way out never finishes starting.
  for (const warning of proxyWarnings(cli.env)) log.warn(warning);

  try {
    cleanup.defer(() => withDeadline(CLOSE_DEADLINE_MS, services.close()));
    const server = await startConsole(services, state);
    cleanup.defer(() => server.stop());
    cleanup.defer(() => drain(services, state, signals.hurry));

    for (const role of roles) {
      if (signals.isStopping()) return;
      if (role === "console") continue;
      // A gateway may wait long for its turn to connect, and Ctrl-C must not wait with it.
      const running = await Promise.race([
        starters[role](services, (message) => cli.note(message)),
        signals.stop,
      ]);
      if (!running) return;
      state.running.set(role, running);
    }
    for (const warning of await services.warnings()) log.warn(warning);
    state.phase = "running";
    log.info({ roles, queues: services.cluster.backend }, "guildbrief is ready");
    const failures = [...state.running.values()].flatMap((role) => role.failure ?? []);
    const failure = await Promise.race([signals.stop, ...failures]);
    if (failure) throw failure;
    log.info("stopping once the work under way is done; press Ctrl-C again to leave it for the next start");
  } finally {
    state.phase = "stopping";
    await cleanup.run().catch((err: unknown) => log.warn({ err }, "something did not close in order"));
    setTimeout(() => process.exit(), EXIT_GRACE_MS).unref();
    log.info("stopped");
  }
}

/** Ctrl-C lets the stores open, so that they can be closed in order, but doesn't wait long for one that hangs. */
async function openOrExit(cli: Cli, { stop, hurry }: Signals): Promise<OpenServices> {
  const opening = openServices(cli.env, { logTo: await logDestination(cli) });
  const patience = stop.then(() =>
    Promise.race([hurry, sleep(CLOSE_DEADLINE_MS, undefined, { ref: false })]),
  );
  return (await Promise.race([opening, patience])) ?? process.exit();
}

async function drain(
  { settings, log }: OpenServices,
  state: ProcessState,
  hurry: Promise<void>,
): Promise<void> {
  const stopping = new Cleanup();
  for (const role of state.running.values()) stopping.defer(() => role.stop());
  try {
    await withDeadline(settings.operations.drainMs, Promise.race([stopping.run(), hurry]));
  } catch (error) {
    if (!(error instanceof DeadlineError)) throw error;
    log.warn("some jobs outlasted GUILDBRIEF_DRAIN_SECONDS; they stay in the queue, and will be run again");
  }
}

/** Node would print the whole error, and a client library's errors hold tokens. */
function logCrashes({ log }: OpenServices): void {
  process.on("unhandledRejection", (err) => log.error({ err }, "a failure was not handled"));
  process.on("uncaughtException", (err) => {
    log.fatal({ err }, "crashed");
    process.exit(1);
  });
}

/** JSON lines, unless a person is watching. */
async function logDestination({ terminal, format, colour }: Cli): Promise<LogDestination> {
  if (!terminal.stderr.isTTY || format !== "text") return terminal.stderr;
  const { prettyFactory, isColorSupported } = (await import("pino-pretty")).default;
  const prettify = prettyFactory({
    colorize: colour && isColorSupported,
    ignore: "pid,hostname",
    singleLine: true,
  });
  return { write: (line) => terminal.stderr.write(prettify(line)) };
}
