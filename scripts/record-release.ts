// Records what a release stores and the names that it offers, for test/releases. See docs/releases.md.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Command } from "commander";
import { Cleanup } from "../libs/base/lifecycle.ts";
import { recordHome } from "../test/releases/home.ts";
import { collectNames } from "../test/releases/names.ts";
import { FIXTURES, productAt } from "../test/releases/product.ts";
import { recordStores } from "../test/releases/record-stores.ts";
import { prepareDeployment } from "../test/support/deployment.ts";
import { hasRedis } from "../test/support/programs.ts";
import { writeFiles } from "../test/support/write-files.ts";

const program = new Command("npm run release:record --")
  .argument("<ref>", "the release's tag or commit, which names its fixtures")
  .option("--built <dir>", "a built checkout of it, to use in place of building one")
  .parse();
const [ref = ""] = program.args;
const { built } = program.opts<{ built?: string }>();
const destination = join(FIXTURES, ref);

if (!/^\w[\w.-]*$/.test(ref)) program.error(`"${ref}" can't name a folder. Give a tag or a commit's hash.`);
if (existsSync(destination))
  program.error(`${ref} is recorded already. To record it again, delete ${destination}.`);
if (!hasRedis)
  program.error("redis-server is not on the PATH. Install it, since both backends are recorded.");
const commit = commitAt(".", ref);
if (built && commitAt(built, "HEAD") !== commit)
  program.error(`${built} is not at ${ref}. Check it out there, or leave out --built.`);

const cleanup = new Cleanup();
try {
  const scratch = mkdtempSync(join(tmpdir(), "guildbrief-release-"));
  cleanup.defer(() => rmSync(scratch, { recursive: true, force: true }));
  const folder = (...path: string[]) => {
    mkdirSync(join(scratch, ...path), { recursive: true });
    return join(scratch, ...path);
  };
  const json = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;
  const product = productAt(built ? resolve(built) : build(folder("checkout")));

  console.error("Recording names, config and caches…");
  const deploy = () => prepareDeployment(cleanup, "postgres", { identifyWindowMs: 0 });
  writeFiles(folder("out"), { "names.json": json(await collectNames(product, await deploy())) });
  writeFiles(folder("out", "home"), await recordHome(product, await deploy(), folder("home")));

  for (const backend of ["postgres", "redis"] as const) {
    console.error(`Recording a backup and the queues on ${backend}…`);
    const out = folder("out", backend);
    const { queues, discord } = await recordStores(product, backend, join(out, "bot.backup"), cleanup);
    writeFiles(out, { "queues.json": json(queues), "discord.json": json(discord) });
  }

  cpSync(folder("out"), destination, { recursive: true });
  console.error(`Recorded ${ref}. Commit ${destination}.`);
} finally {
  await cleanup.run();
}

function commitAt(checkout: string, name: string): string {
  try {
    const args = ["-C", checkout, "rev-parse", "--verify", "--quiet", `${name}^{commit}`];
    return execFileSync("git", args, { encoding: "utf8" }).trim();
  } catch {
    return program.error(`Git finds no ${name} in ${resolve(checkout)}. Check the name, or fetch it.`);
  }
}

function build(checkout: string): string {
  console.error(`Building ${ref}…`);
  execFileSync("git", ["clone", "--quiet", "--shared", "--no-checkout", ".", checkout]);
  execFileSync("git", ["checkout", "--quiet", "--detach", commit], { cwd: checkout });
  execFileSync("npm", ["run", "build"], { cwd: checkout, stdio: "inherit" });
  return checkout;
}
