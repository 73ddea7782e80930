import { join } from "node:path";
import { Failure } from "../../../libs/base/failure.ts";
import { loadEnvironment } from "../../../libs/config/environment/index.ts";
import type { Cli } from "../cli.ts";
import { proxyNow } from "../proxy/index.ts";
import { openDialog } from "./dialog.ts";
import { saveSettings, type Settings } from "./dotenv-file.ts";
import { chooseModel } from "./model.ts";
import { askForToken } from "./token.ts";

/** Walks the operator through the first settings, and leaves them in `.env` and in `cli.env`. */
export async function runSetup(cli: Cli): Promise<{ file: string; inviteUrl: string }> {
  if (!cli.isInteractive) {
    throw new Failure({
      kind: "input",
      code: "NO_TERMINAL",
      message: "setup asks questions, so it needs a terminal.",
      suggestion: "Run it in one, or copy .env.example to .env and fill in DISCORD_TOKEN.",
    });
  }
  await proxyNow(cli.env);
  const file = join(cli.terminal.cwd, ".env");
  // Tried first, because Discord shows a token only once.
  await saveSettings(file, {});

  async function save(settings: Settings): Promise<void> {
    await saveSettings(file, settings);
    const { env, warnings } = loadEnvironment(cli.terminal.cwd);
    cli.env = env;
    for (const warning of warnings) cli.warn(warning);
    for (const [name, value] of Object.entries(settings)) {
      if (env[name] && env[name] !== value)
        cli.warn(`${name} is also set in the environment, which wins over .env. Unset it there.`);
    }
  }

  const dialog = openDialog(cli);
  try {
    const { inviteUrl } = await askForToken(dialog, cli.env, save);
    await save(await chooseModel(dialog, cli.env));
    dialog.heading("Step 3 of 3: invite the bot");
    dialog.say(
      `The settings are in ${file}, which only you can read. Open this link, and choose your server:`,
    );
    return { file, inviteUrl };
  } finally {
    dialog.close();
  }
}
