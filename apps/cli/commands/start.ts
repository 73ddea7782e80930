import type { Command } from "commander";
import { Failure } from "../../../libs/base/failure.ts";
import { type DiscordSettings, readSettings } from "../../../libs/config/index.ts";
import type { Cli } from "../cli.ts";
import { proxyNow } from "../proxy/index.ts";
import { fitToMemory } from "../start/memory.ts";
import { parseRoles, ROLES } from "../start/roles.ts";

export function define(command: Command, cli: Cli): void {
  command
    .description("Run the bot until it is stopped. Settings come from the environment, or a .env file.")
    .option("--role <roles...>", `run only some of ${ROLES.join(", ")}`)
    .action(async (options: { role?: string[] }) => {
      const roles = parseRoles(options.role);
      // Before most of the code is loaded.
      fitToMemory({ runsEveryRole: roles.length === ROLES.length });
      const needsToken = roles.some((role) => role !== "console");
      if (needsToken && !cli.env.DISCORD_TOKEN?.trim() && cli.format === "text" && cli.isInteractive) {
        const { runSetup } = await import("../setup/index.ts");
        cli.note(
          `${(await runSetup(cli)).inviteUrl}\n\nStarting the bot. Once it has joined, type /help in Discord.\n`,
        );
      }
      // Checked first, so that a newcomer's first try answers at once and leaves nothing on disk.
      const { discord } = readSettings(cli.env);
      await proxyNow(cli.env);
      if (needsToken) await checkToken(discord);
      const { runRoles } = await import("../start/run.ts");
      await runRoles(roles, cli);
    });
}

/** A resolver with a wrong token would take members' requests and fail them. An outage it can wait out. */
async function checkToken(settings: DiscordSettings): Promise<void> {
  const { checkApplication } = await import("../../../libs/discord/index.ts");
  await checkApplication(settings).catch((error: unknown) => {
    if (!(error instanceof Failure && error.kind === "transport")) throw error;
  });
}
