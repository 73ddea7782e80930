// npm run test:install
// Installs the package as users do, from a tarball and from Git (the last commit), and runs it there.
// It downloads the dependencies, so it is no part of `npm test`.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { packagePath } from "../../libs/base/installation.ts";
import { Cleanup } from "../../libs/base/lifecycle.ts";
import { isolatedEnv } from "../support/environment.ts";
import { startProcess } from "../support/process.ts";
import { startStandIns } from "../support/stand-ins.ts";

const run = promisify(execFile);
const MAX_MEGABYTES = 300;
const CHAT =
  "AuthorID,Author,Date,Content,Attachments,Reactions\n1,otter,2026-01-05T10:00:00Z,We agreed to ship on Monday.,,\n";

async function tryInstalled(cleanup: Cleanup, home: string, binary: string): Promise<void> {
  const { discord, github, env: serviceEnv } = await startStandIns(cleanup);
  const env = { ...isolatedEnv(home), ...serviceEnv };
  const guildbrief = async (...args: string[]) => (await run(binary, args, { cwd: home, env })).stdout;

  writeFileSync(join(home, "chat.csv"), CHAT);
  await guildbrief("init", "prompts");
  assert.match(await guildbrief("summarize", "chat.csv", "--prompts", "prompts"), /ship on Monday/);
  assert.match(await guildbrief("run", "summarize", "chat.csv"), /Answer to/);

  const guild = discord.addGuild();
  guild.general.say(guild.owner, "We agreed to ship on Monday.");
  const repository = github.createRepository("acme/prompts", { files: { "system/default.md": "Be brief." } });
  const bot = await startProcess(env, { binary });
  cleanup.defer(() => bot.stop());
  await guild.owner.run("prompt config set", { repo_url: repository.url }).reply();
  assert.match((await guild.owner.run("summarize", {}).reply()).text, /system\/default\.md/);
  assert.equal(await bot.stop(), 0);
}

const cleanup = new Cleanup();
try {
  const scratch = mkdtempSync(join(tmpdir(), "guildbrief-install-"));
  cleanup.defer(() => rmSync(scratch, { recursive: true, force: true }));
  const [local, global] = [join(scratch, "local"), join(scratch, "global")];
  for (const folder of [local, global]) mkdirSync(folder);

  const packed = await run("npm", ["pack", "--silent", "--pack-destination", scratch], {
    cwd: packagePath(),
  });
  writeFileSync(join(local, "package.json"), "{}");
  await run("npm", ["install", "--engine-strict", join(scratch, packed.stdout.trim())], { cwd: local });
  const megabytes = Number.parseInt((await run("du", ["-sm", join(local, "node_modules")])).stdout);
  assert.ok(megabytes < MAX_MEGABYTES, `The install takes ${megabytes} MB`);
  await tryInstalled(cleanup, local, join(local, "node_modules/.bin/guildbrief"));
  const program = `import { loadPrompts } from "guildbrief"; await loadPrompts("prompts");`;
  await run(process.execPath, ["--input-type=module", "--eval", program], { cwd: local });
  console.log(`ok  a tarball, installed in a project, in ${megabytes} MB`);

  const gitUrl = `git+${pathToFileURL(packagePath()).href}`;
  await run("npm", ["install", "--global", "--install-links", "--prefix", global, gitUrl], { cwd: global });
  await tryInstalled(cleanup, global, join(global, "bin/guildbrief"));
  console.log("ok  a Git address, installed globally");
} finally {
  await cleanup.run();
}
