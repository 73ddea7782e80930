import type { Cleanup } from "../../../libs/base/lifecycle.ts";
import { watchReadingSettings } from "../../../libs/bot/privacy/index.ts";
import { openIntake } from "../../../libs/bot/requests/index.ts";
import type { Services } from "../../../libs/cluster/runtime/index.ts";
import { openHosting } from "../../../libs/hosting/index.ts";
import type { SlashCommand } from "../command.ts";
import { askCommand } from "./ask.ts";
import { catchupCommand } from "./catchup/index.ts";
import { digestCommand } from "./digest/index.ts";
import { helpCommand } from "./help.ts";
import { privacyCommand } from "./privacy/index.ts";
import { promptCommand } from "./prompt/index.ts";
import { summarizeCommand } from "./summarize/index.ts";

export interface CommandOptions {
  /** The clock by which digests and catch-ups are scheduled. */
  now?: () => Date;
}

export async function openCommands(services: Services, cleanup: Cleanup, options: CommandOptions) {
  const hosting = await openHosting(services);
  cleanup.defer(() => hosting.close());
  const intake = openIntake(services);
  cleanup.defer(() => intake.close());
  const guildSettings = await watchReadingSettings(services);
  cleanup.defer(() => guildSettings.close());

  const commands: SlashCommand[] = [
    summarizeCommand(services, hosting, intake, guildSettings),
    askCommand(services, intake, guildSettings),
    catchupCommand(services, intake, guildSettings, options.now),
    promptCommand(services, hosting),
    digestCommand(services, hosting, options.now),
    privacyCommand(services),
  ];
  commands.push(helpCommand(services, commands));
  for (const command of commands) cleanup.defer(() => command.close?.());
  return commands;
}
