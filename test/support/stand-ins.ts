import type { Cleanup } from "../../libs/base/lifecycle.ts";
import { type DiscordOptions, startDiscord } from "../stand-ins/discord/index.ts";
import { startGitHub } from "../stand-ins/github/index.ts";
import { startModel } from "../stand-ins/model/index.ts";

/** All three outside services, and the environment that points the bot at them with its throttles lifted. */
export async function startStandIns(cleanup: Cleanup, discordOptions?: DiscordOptions) {
  const discord = await startDiscord(discordOptions);
  cleanup.defer(() => discord.close());
  const github = await startGitHub();
  cleanup.defer(() => github.close());
  const model = await startModel();
  cleanup.defer(() => model.close());

  const env = {
    ...discord.env,
    ...github.env,
    ...model.env,
    GITHUB_TOKEN: github.addToken(),
    GUILDBRIEF_COOLDOWN_SECONDS: "0",
    GUILDBRIEF_DISCORD_REQUESTS_PER_SECOND: "10000",
  };
  return { discord, github, model, env };
}
