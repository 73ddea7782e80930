// Runs the real bot, with its embedded Postgres, against stand-ins for Discord and GitHub on this machine.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf } from "../../libs/base/failure.ts";
import { packagePath } from "../../libs/base/installation.ts";
import { Cleanup } from "../../libs/base/lifecycle.ts";
import { type Discord, startDiscord } from "../../test/stand-ins/discord/index.ts";
import { readFolder, startGitHub } from "../../test/stand-ins/github/index.ts";
import { isolatedEnv } from "../../test/support/environment.ts";
import { startProcess } from "../../test/support/process.ts";
import { holdConversation } from "./conversation.ts";
import { narrate, showCommand, showLine } from "./screen.ts";

const REPOSITORY = "demo-studio/prompts";

async function startEverything(cleanup: Cleanup): Promise<Discord> {
  const folder = mkdtempSync(join(tmpdir(), "guildbrief-demo-"));
  cleanup.defer(() => rmSync(folder, { recursive: true, force: true }));
  const discord = await startDiscord();
  cleanup.defer(() => discord.close());
  const github = await startGitHub();
  cleanup.defer(() => github.close());
  github.createRepository(REPOSITORY, { files: readFolder(packagePath("examples/technical")) });

  const settings = { GUILDBRIEF_DATA_DIR: folder, GUILDBRIEF_MODEL: "extractive" };
  const starting = startProcess({ ...isolatedEnv(folder), ...discord.env, ...github.env, ...settings });
  // Deferred before it is ready, so that Ctrl-C doesn't remove the folder from under it.
  cleanup.defer(() =>
    starting.then(
      (bot) => bot.stop(),
      () => {},
    ),
  );
  await starting;
  return discord;
}

async function play(discord: Discord): Promise<void> {
  const guild = discord.addGuild({ name: "Demo Studio" });
  const channel = guild.addChannel({ name: "release-planning" });
  const [member, another] = holdConversation(channel);

  narrate(`An invented team has been talking in #${channel.name}:`);
  for (const { author, content } of channel.history.messages) showLine(author.username, content);

  narrate("The server's owner points the bot at a repository, here a copy of examples/technical:");
  await showCommand(guild.owner, "prompt config set", { repo_url: `https://github.com/${REPOSITORY}` });

  narrate("A member catches up. In Discord, each [number] is a link that jumps to its message:");
  const summary = await showCommand(member!, "summarize", { since: "1d" }, channel);
  if (summary.embeds.length === 0) throw new Error("The bot gave no summary.");

  narrate("Another asks what they missed in the whole server, starting with what concerns them:");
  await showCommand(another!, "catchup", {}, channel);

  narrate("The owner wants just one answer:");
  await showCommand(guild.owner, "ask", { question: "How many reports of the save bug are there?" }, channel);
}

const cleanup = new Cleanup();
let closing: Promise<void> | undefined;
const close = () => (closing ??= cleanup.run());
for (const signal of ["SIGINT", "SIGTERM"])
  process.on(signal, () => void close().finally(() => process.exit(130)));

try {
  narrate(
    "This is a demo. The bot is real; Discord and GitHub are local stand-ins, and nothing leaves this machine.",
  );
  narrate("Starting the bot and its database…");
  await play(await startEverything(cleanup));
  narrate(
    "No model was used: the offline engine quotes real sentences. With a model key, the repository's prompt shapes the summary.",
  );
  narrate("To run it on your own server: npm start");
} catch (error) {
  console.error(`The demo failed. ${messageOf(error)}`);
  process.exitCode = 1;
} finally {
  await close();
}
