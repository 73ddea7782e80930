import type { Environment } from "../../../libs/config/environment/index.ts";
import { discordSection } from "../../../libs/config/index.ts";
import { checkApplication, PORTAL_STEPS } from "../../../libs/discord/index.ts";
import type { Dialog } from "./dialog.ts";
import type { Settings } from "./dotenv-file.ts";

/** Discord took the token, and it is the application's settings that need a change. */
const TOKEN_IS_GOOD = ["DISCORD_INTENT_MISSING", "DISCORD_ENDPOINT_SET"];

/** Asks until Discord accepts a token whose application is ready. A good token is saved at once. */
export async function askForToken(
  dialog: Dialog,
  env: Environment,
  save: (settings: Settings) => Promise<void>,
) {
  // Another setting's fault is none that a new token would mend.
  const { apiUrl } = discordSection.read({ ...env, DISCORD_TOKEN: undefined });
  dialog.heading("Step 1 of 3: the bot's token");
  dialog.say(PORTAL_STEPS);
  let token = env.DISCORD_TOKEN ?? "";
  let orElse = token && ", or press Enter to keep the one that is set";

  for (;;) {
    token = (await dialog.askSecret(`Paste the token${orElse}`)) || token;
    if (!token) continue;
    const typed: Settings = token === env.DISCORD_TOKEN ? {} : { DISCORD_TOKEN: token };
    dialog.say(`Checking it with ${new URL(apiUrl).host}…`);
    const check = async () => checkApplication(discordSection.read({ ...env, ...typed }));
    const result = await check().catch((error: unknown) => dialog.report(error));

    if ("inviteUrl" in result) {
      await save(typed);
      dialog.say(`The token is ${result.name}'s, and its Message Content intent is on.`);
      for (const warning of result.warnings) dialog.warn(warning);
      return result;
    }
    const isGood = TOKEN_IS_GOOD.includes(result.code);
    if (isGood) await save(typed);
    orElse = isGood || result.kind === "transport" ? ", or press Enter to check this one again" : "";
  }
}
