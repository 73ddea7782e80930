import { afterAll, beforeAll, expect, test } from "vitest";
import { type GitHubStandIn, startGitHub } from "../../stand-ins/github/index.ts";
import { guildbrief } from "../../support/binary.ts";
import { createStores, type Stores } from "../../support/stores.ts";

const GUILD = "123456789012345678";

let stores: Stores;
let hub: GitHubStandIn;
let bot: Awaited<ReturnType<Stores["connect"]>>;
beforeAll(async () => {
  [stores, hub] = await Promise.all([createStores("postgres"), startGitHub()]);
  bot = await stores.connect();
});
afterAll(() => Promise.all([stores.close(), hub.close()]));

const run = (args: string[], stdin?: string | Uint8Array, env = {}) =>
  guildbrief(args, { env: { ...stores.env, ...hub.env, ...env }, stdin });

async function storedToken() {
  const row = await bot.db.guildToken.findUnique({ where: { guildId: GUILD } });
  return row && bot.vault.open(row.sealedToken);
}

test("the operator sets, rotates, lists and removes a token, and each change is audited", async () => {
  const [first, second] = [hub.addToken(), hub.addToken()];
  const fromPowerShell = Buffer.from(`\ufeff${first}\r\n`, "utf16le");
  expect(await run(["token", "set", GUILD], fromPowerShell)).toMatchObject({
    code: 0,
    stdout: `Guild ${GUILD} now has a token of its own.\n`,
    stderr: "",
  });

  const mistyped = await run(["token", "set", GUILD], second.slice(0, -1));
  expect(mistyped).toMatchObject({ code: 5, stderr: expect.stringContaining("GitHub refused that token") });
  expect(await storedToken()).toBe(first);

  hub.fail({ status: 503 }, { times: 1 });
  const rotated = await run(["token", "set", GUILD, "--api"], second);
  expect(rotated.json()).toEqual({ guild_id: GUILD, outcome: "rotated" });
  expect(rotated.stderr).toContain("could not be tried first");
  expect(await storedToken()).toBe(second);

  const listed = await run(["token", "list", "--api"]);
  expect(listed.json()).toEqual({ tokens: [{ guild_id: GUILD, set_at: expect.any(String) }] });
  await run(["token", "remove", GUILD]);
  expect(await storedToken()).toBeNull();

  const audit = JSON.stringify(await bot.db.configChange.findMany({ orderBy: { id: "asc" } }));
  expect(audit).toMatch(/"set".*"rotated".*"removed"/);
  expect(audit).not.toContain("ghp_");
});

test("a token in the wrong place is refused, and not repeated", async () => {
  const asArgument = await run(["token", "set", "ghp_secret"]);
  const asSetting = await run(["token", "set", GUILD], "GITHUB_TOKEN=ghp_secret\n");

  expect([asArgument.code, asSetting.code]).toEqual([5, 5]);
  expect(asArgument.stderr + asSetting.stderr).not.toContain("ghp_secret");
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
