import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Cleanup } from "../../libs/base/lifecycle.ts";
import type { Environment } from "../../libs/config/environment/index.ts";
import { startDiscord } from "../../test/stand-ins/discord/index.ts";
import { startGitHub } from "../../test/stand-ins/github/index.ts";
import { isolatedEnv } from "../../test/support/environment.ts";
import { startProcess } from "../../test/support/process.ts";
import { holdConversation } from "./conversation.ts";

export type Stage = Awaited<ReturnType<typeof setStage>>;

/** The real bot with its embedded Postgres, stand-ins for Discord and GitHub, and a server with a chat in it. */
export async function setStage(cleanup: Cleanup, settings: Environment = {}) {
  const folder = mkdtempSync(join(tmpdir(), "guildbrief-demo-"));
  cleanup.defer(() => rmSync(folder, { recursive: true, force: true }));
  const discord = await startDiscord();
  cleanup.defer(() => discord.close());
  const github = await startGitHub();
  cleanup.defer(() => github.close());

  const secret = randomUUID();
  const { url } = await runBot(cleanup, {
    ...isolatedEnv(folder),
    ...discord.env,
    ...github.env,
    GITHUB_WEBHOOK_SECRET: secret,
    GUILDBRIEF_DATA_DIR: folder,
    GUILDBRIEF_MODEL: "extractive",
    // The demo types and pushes faster than people do.
    GUILDBRIEF_COOLDOWN_SECONDS: "0",
    GUILDBRIEF_GUILD_GITHUB_REQUESTS: "100",
    ...settings,
  });

  const guild = discord.addGuild({ name: "Demo Studio" });
  const channel = guild.addChannel({ name: "release-planning" });
  const members = holdConversation(channel);
  return { github, guild, channel, members, webhook: { url: new URL("/webhooks/github", url).href, secret } };
}

/** Its stop is deferred before it is ready, so that Ctrl-C doesn't remove its folder from under it. */
export function runBot(cleanup: Cleanup, env: Environment) {
  const starting = startProcess(env);
  cleanup.defer(async () => (await starting.catch(() => undefined))?.stop());
  return starting;
}
