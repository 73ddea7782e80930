import type { FastifyInstance } from "fastify";
import { codeOf, Failure, messageOf } from "../../libs/base/failure.ts";
import type { OperationsSettings } from "../../libs/config/index.ts";

const CONSOLE_PORT = 8787;

/**
 * With no port set, the console takes the usual one. Other roles take any, so that several start on one
 * machine without being told where.
 */
export async function listen(
  server: FastifyInstance,
  { host, port: chosen }: OperationsSettings,
  { anyPort }: { anyPort: boolean },
): Promise<string> {
  const port = chosen ?? (anyPort ? 0 : CONSOLE_PORT);
  try {
    return await server.listen({ host, port });
  } catch (cause) {
    const reason = codeOf(cause) === "EADDRINUSE" ? "another program is using that port" : messageOf(cause);
    throw new Failure({
      kind: "input",
      code: "CANNOT_LISTEN",
      message: `The console can't listen on ${host}:${port}: ${reason}.`,
      suggestion: "Set GUILDBRIEF_PORT to a free port, and GUILDBRIEF_HOST to an address of this machine.",
      cause,
    });
  }
}
