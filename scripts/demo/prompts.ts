import { setTimeout as sleep } from "node:timers/promises";
import { shortCommit } from "../../libs/base/wording.ts";
import { type Repository, sendPush } from "../../test/stand-ins/github/index.ts";
import { narrate, showCommand, showFile, showLine } from "./screen.ts";
import type { Stage } from "./stage.ts";

const FIRST = {
  "schema-version": "v1",
  "system/default.md": "Summarize #{channel} for the team, in a few bullets.",
};
const BETTER = {
  "system/default.md": "Write #{channel} up as a game's patch notes: Fixed, Changed, Known issues.",
};
const BROKEN = { PATH: "channels/{chanel}.md" };

const PATIENCE_MS = 60_000;

/** A repository is connected, a push goes live, and a bad one is refused. */
export async function playPrompts(stage: Stage, hasModel: boolean): Promise<void> {
  const { github, guild, channel, members } = stage;
  const repository = github.createRepository("demo-studio/prompts", { files: FIRST });
  narrate(
    "Now the point: a server keeps its own prompts on GitHub. The owner connects a repository of two files:",
  );
  await showCommand(guild.owner, "prompt config set", { repo_url: repository.url });

  narrate("Somebody pushes a better prompt, and GitHub's webhook tells the bot:");
  const commit = await push(stage, repository, BETTER);
  const pushedAt = performance.now();
  await askUntil(stage, "prompt explain", commit);
  narrate(
    `${commit} was live ${((performance.now() - pushedAt) / 1000).toFixed(1)} s later, with no restart.`,
  );

  narrate("The next push has a typo:");
  await push(stage, repository, BROKEN);
  await askUntil(stage, "prompt config view", "chanel");
  await showCommand(guild.owner, "prompt cache refresh", {});

  narrate(
    `So a model ${hasModel ? "is" : "would be"} sent the last good prompt, as /prompt explain shows. ` +
      "The bot adds the chat, and its rules for citing it:",
  );
  const { files } = await askUntil(stage, "prompt explain", commit);
  for (const { name, text } of files) showFile(name, text);
  if (!hasModel) return;

  narrate("The same chat again, written by your model to that prompt:");
  await showCommand(members[0]!, "summarize", { since: "1d" }, { place: channel });
}

async function push(
  { webhook }: Stage,
  repository: Repository,
  files: Record<string, string>,
): Promise<string> {
  const commit = shortCommit(repository.commit(files));
  showLine("git push", commit);
  for (const [path, text] of Object.entries(files)) showFile(path, text);
  await sendPush(repository, webhook);
  return commit;
}

/** Has the owner repeat a command, unseen, until its reply holds `words`. */
async function askUntil({ guild, channel }: Stage, command: string, words: string) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(100)) {
    const reply = await guild.owner.run(command, {}, { in: channel }).reply(undefined, PATIENCE_MS);
    if (reply.text.includes(words)) return reply;
  }
  throw new Error(`/${command} never showed ${words}.`);
}
