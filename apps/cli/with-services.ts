import type { Services } from "../../libs/cluster/runtime/index.ts";
import { storeSection } from "../../libs/config/index.ts";
import type { Cli } from "./cli.ts";

/** Opens the bot's stores for one short command, whose own output the usual log would drown. */
export async function withServices<Value>(
  cli: Cli,
  work: (services: Services) => Promise<Value>,
): Promise<Value> {
  const { openServices } = await import("../../libs/cluster/runtime/index.ts");
  const { requireExistingDatabase } = await import("../../libs/store/index.ts");
  await requireExistingDatabase(storeSection.read(cli.env));
  const env = { ...cli.env, GUILDBRIEF_LOG_LEVEL: cli.verbose ? "debug" : "warn" };
  const services = await openServices(env, { logTo: cli.terminal.stderr });
  try {
    return await work(services);
  } finally {
    await services.close();
  }
}
