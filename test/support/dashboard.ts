import { afterAll, beforeAll } from "vitest";
import { startConsole } from "../../apps/console/index.ts";
import { useBot } from "../libs/bot/support.ts";
import type { Bot } from "./bot.ts";

export function startConsoleOn(services: Bot["services"]) {
  return startConsole(services, { phase: "running", roles: ["console"], running: new Map() });
}

/** One bot for the file, and a console in a process of its own that has no Discord token. */
export function useDashboard() {
  const env = { GUILDBRIEF_PORT: "0", GUILDBRIEF_PUBLIC_PORT: "0" };
  const bot = useBot({ env });
  const server = {} as Awaited<ReturnType<typeof startConsole>>;
  beforeAll(async () => {
    Object.assign(
      server,
      await startConsoleOn(await bot.stores.connect({ ...bot.env, DISCORD_TOKEN: undefined })),
    );
  });
  afterAll(() => server.stop());
  return { bot, server };
}
