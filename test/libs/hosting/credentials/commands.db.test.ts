import { readdirSync } from "node:fs";
import { PassThrough, Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { afterAll, afterEach, beforeAll, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { runProgram } from "../../../../apps/cli/program.ts";
import { saveGuildToken } from "../../../../libs/hosting/credentials/index.ts";
import { type GitHubStandIn, startGitHub } from "../../../stand-ins/github/index.ts";
import { guildbrief, tempFolder } from "../../../support/binary.ts";
import { createStores, type Stores } from "../../../support/stores.ts";

const GUILD = "123456789012345678";

let stores: Stores;
let hub: GitHubStandIn;
let bot: Awaited<ReturnType<Stores["connect"]>>;
beforeAll(async () => {
  [stores, hub] = await Promise.all([createStores("postgres"), startGitHub()]);
  bot = await stores.connect();
  await bot.db.joinedGuild.create({ data: { applicationId: "1", id: GUILD } });
});
beforeEach(() => bot.db.guildToken.deleteMany());
afterEach(() => vi.unstubAllEnvs());
afterAll(() => Promise.all([stores.close(), hub.close()]));

/** Runs the command line in this process, since most of the binary's time goes on starting. */
async function run(args: string[], input = "", env = {}) {
  for (const [name, value] of Object.entries({ ...stores.env, ...hub.env, ...env })) vi.stubEnv(name, value);
  const [out, err] = [new PassThrough(), new PassThrough()];
  const stdin = () => Readable.from([Buffer.from(input)]);
  const code = await runProgram(args, { cwd: tempFolder(), stdin, stdout: out, stderr: err } as never);
  const [stdout, stderr] = await Promise.all([text(out.end()), text(err.end())]);
  return { code, stdout, stderr, json: () => JSON.parse(stdout) };
}

async function storedToken() {
  const row = await bot.db.guildToken.findUnique({ where: { guildId: GUILD } });
  return row && bot.vault.open(row.sealedToken);
}

const audit = async () => JSON.stringify(await bot.db.configChange.findMany({ where: { guildId: GUILD } }));

test("sets a token from a file that PowerShell wrote, and audits the change without it", async () => {
  const token = hub.addToken();
  const stdin = Buffer.from(`\ufeff${token}\r\n`, "utf16le");
  expect(
    await guildbrief(["token", "set", GUILD], { env: { ...stores.env, ...hub.env }, stdin }),
  ).toMatchObject({
    code: 0,
    stdout: `Server ${GUILD} now has a token of its own.\n`,
    stderr: "",
  });
  expect(await storedToken()).toBe(token);
  expect(await audit()).toContain('"set"');
  expect(await audit()).not.toContain(token);
});

test("a mistyped token doesn't replace the old one, and an outage doesn't stop a rotation", async () => {
  await saveGuildToken(bot, GUILD, "ghp_old");
  const token = hub.addToken();
  const mistyped = await run(["token", "set", GUILD], token.slice(0, -1));
  expect(mistyped).toMatchObject({ code: 5, stderr: expect.stringContaining("GitHub refused that token") });
  expect(await storedToken()).toBe("ghp_old");

  hub.fail({ status: 503 }, { times: 1 });
  const rotated = await run(["token", "set", GUILD, "--api"], token);
  expect(rotated.json()).toEqual({ guild_id: GUILD, outcome: "rotated" });
  expect(rotated.stderr).toContain("could not be tried first");
  expect(await storedToken()).toBe(token);
});

test("lists and removes a token", async () => {
  await saveGuildToken(bot, GUILD, "ghp_old");
  const listed = await run(["token", "list", "--api"]);
  expect(listed.json()).toEqual({ tokens: [{ guild_id: GUILD, set_at: expect.any(String) }] });

  await run(["token", "remove", GUILD]);
  expect(await storedToken()).toBeNull();
  expect(await audit()).toContain('"removed"');
});

test("a token in the wrong place is refused, and not repeated", async () => {
  const asArgument = await run(["token", "set", "ghp_secret"]);
  const asSetting = await run(["token", "set", GUILD], "GITHUB_TOKEN=ghp_secret\n");

  expect([asArgument.code, asSetting.code]).toEqual([5, 5]);
  expect(asArgument.stderr + asSetting.stderr).not.toContain("ghp_secret");
});

test("a token for a server that the bot isn't in is saved, with a warning", async () => {
  const { code, stderr } = await run(["token", "set", "42"], hub.addToken());
  expect(stderr).toContain("The bot is not in server 42");
  expect(code).toBe(0);
});

test("settings that name a database which the bot never used are refused, and make none", async () => {
  const unused = await createStores("postgres", { migrated: false });
  onTestFinished(() => unused.close());
  const folder = tempFolder();
  for (const [DATABASE_URL, cause] of [
    ["", `There is no database in ${folder}`],
    [unused.databaseUrl, "never used the database"],
  ] as const) {
    for (const args of [["token", "set", GUILD], ["token", "list"], ["rekey"], ["backup", "file"]]) {
      const result = await run(args, hub.addToken(), { DATABASE_URL, GUILDBRIEF_DATA_DIR: folder });
      expect(result).toMatchObject({ code: 5, stderr: expect.stringContaining(cause) });
    }
  }
  expect(readdirSync(folder)).toEqual([]);
});

test("rekey says what no key opens, leaves it alone, and exits 1", async () => {
  await bot.db.guildToken.create({
    data: { guildId: "7", sealedToken: "v1.00000000.lost", setAt: new Date() },
  });
  const keys = `a newer key that is long enough to be accepted,${stores.env.GUILDBRIEF_ENCRYPTION_KEY}`;

  const { code, stdout } = await run(["rekey"], "", { GUILDBRIEF_ENCRYPTION_KEY: keys });
  expect(stdout).toContain("Re-encrypted 1 value.\nNo key in the list opens 1 value in guild_tokens.");
  expect(code).toBe(1);
  expect(await bot.db.guildToken.findUnique({ where: { guildId: "7" } })).toMatchObject({
    sealedToken: "v1.00000000.lost",
  });
});
