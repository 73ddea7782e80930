import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { parse } from "dotenv";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { runProgram } from "../../../apps/cli/program.ts";
import { saveSettings } from "../../../apps/cli/setup/dotenv-file.ts";
import { VARIABLE_PREFIXES } from "../../../libs/base/model-providers.ts";
import { Cleanup } from "../../../libs/base/lifecycle.ts";
import { tempFolder } from "../../support/binary.ts";
import { isolatedEnv } from "../../support/environment.ts";
import { startStandIns } from "../../support/stand-ins.ts";

const cleanup = new Cleanup();
let services: Awaited<ReturnType<typeof startStandIns>>;
beforeAll(async () => {
  services = await startStandIns(cleanup);
});
afterAll(() => cleanup.run());

/** Runs a command on a pretended terminal, with every service's address on loopback. */
function open(command: string, { dotenv = undefined as string | undefined, isTTY = true } = {}) {
  const cwd = tempFolder(dotenv === undefined ? {} : { ".env": dotenv });
  for (const name of Object.keys(process.env))
    if (VARIABLE_PREFIXES.some((prefix) => name.startsWith(prefix))) vi.stubEnv(name, undefined);
  const { discord, model } = services;
  const env = {
    ...isolatedEnv(cwd),
    DISCORD_API_URL: discord.env.DISCORD_API_URL,
    ANTHROPIC_BASE_URL: model.url,
  };
  for (const [name, value] of Object.entries(env))
    vi.stubEnv(name, name === "OPENAI_BASE_URL" ? undefined : value);
  onTestFinished(() => void vi.unstubAllEnvs());

  const stdin = Object.assign(new PassThrough(), { isTTY });
  let screen = "";
  let answeredAt = 0;
  const out = { isTTY, write: (text: unknown) => (screen += String(text)) };
  return {
    exited: runProgram([command], { cwd, stdin: () => stdin, stdout: out, stderr: out } as never),
    screen: () => screen,
    file: join(cwd, ".env"),
    saved: () => parse(readFileSync(join(cwd, ".env"))),
    async answer(question: string, keys: string) {
      await vi.waitUntil(() => screen.slice(answeredAt).includes(question), { timeout: 30_000 });
      answeredAt = screen.length;
      stdin.write(`${keys}\r`);
    },
  };
}

test("setup asks until the token and the key work, shows neither, and keeps the rest of .env", async () => {
  const { discord, model } = services;
  const setup = open("setup", { dotenv: "# mine\nDISCORD_TOKEN=\nOTHER='a b'" });
  discord.contentIntent = false;
  await setup.answer("Paste the token", "mistyped-secret");
  await setup.answer("doesn't accept", discord.token);
  await vi.waitUntil(() => setup.screen().includes("check this one again"), { timeout: 30_000 });
  expect(setup.saved().DISCORD_TOKEN).toBe(discord.token);
  discord.contentIntent = true;
  await setup.answer("check this one again", "");
  for (const key of ["wrong-secret", model.apiKey]) {
    await setup.answer("Type a number", "1");
    await setup.answer("Paste the Anthropic key", key);
  }

  expect(await setup.exited).toBe(0);
  expect(readFileSync(setup.file, "utf8")).toBe(
    `# mine\nDISCORD_TOKEN=${discord.token}\nOTHER='a b'\nANTHROPIC_API_KEY=${model.apiKey}\n`,
  );
  expect(statSync(setup.file).mode & 0o777).toBe(0o600);
  expect(setup.screen()).toContain(`oauth2/authorize?client_id=${discord.applicationId}`);
  for (const secret of ["-secret", discord.token, model.apiKey]) expect(setup.screen()).not.toContain(secret);
  expect(model.count).toBe(0);
});

test("a second run keeps the token, and can add a compatible server", async () => {
  const { discord, model } = services;
  const setup = open("setup", { dotenv: `DISCORD_TOKEN=${discord.token}\n` });
  await setup.answer("keep the one that is set", "");
  await setup.answer("Type a number", "3");
  await setup.answer("Its address", `${model.url}/v1`);
  await setup.answer("name there", "gpt-6-luna");
  await setup.answer("Its key", model.apiKey);
  expect(await setup.exited).toBe(0);
  expect(setup.saved()).toEqual({
    DISCORD_TOKEN: discord.token,
    OPENAI_BASE_URL: `${model.url}/v1`,
    OPENAI_API_KEY: model.apiKey,
    GUILDBRIEF_MODEL: "openai/gpt-6-luna",
  });
});

test("start with no token asks for one on a terminal, and Ctrl-C keeps what was checked", async () => {
  const start = open("start");
  await start.answer("Paste the token", services.discord.token);
  await start.answer("Type a number", "\x03");
  expect(await start.exited).toBe(1);
  expect(start.saved()).toEqual({ DISCORD_TOKEN: services.discord.token });
  expect(statSync(start.file).mode & 0o777).toBe(0o600);
});

test("with no terminal, start lists the steps and setup says that it needs one", async () => {
  const start = open("start", { isTTY: false });
  expect(await start.exited).toBe(5);
  expect(start.screen()).toMatch(
    /DISCORD_TOKEN is not set[^]*\n {2}1\. [^]*\n {2}4\. Run "guildbrief setup"/,
  );
  const setup = open("setup", { isTTY: false });
  expect(await setup.exited).toBe(5);
  expect(setup.screen()).toContain("needs a terminal");
});

test.each<[string, string | Buffer, string | Buffer]>([
  ["Windows line ends", "A=1\r\n", "A=1\r\nKEY='x#$&'\r\n"],
  ["every line that sets it", "export KEY = a\n# KEY=b\nKEY=c\n", "export KEY='x#$&'\n# KEY=b\nKEY='x#$&'\n"],
  ["a value of several lines", 'A="\nKEY=a\n"\n', "A=\"\nKEY=a\n\"\nKEY='x#$&'\n"],
  ["Latin-1", Buffer.from("# café\n", "latin1"), Buffer.from("# café\nKEY='x#$&'\n", "latin1")],
  ["UTF-16", Buffer.from("\ufeffA=é\n", "utf16le"), "A=é\nKEY='x#$&'\n"],
])("saving a setting minds %s", async (_name, before, after) => {
  const file = join(tempFolder({ ".env": before }), ".env");
  await saveSettings(file, { KEY: "x#$&" });
  expect(readFileSync(file)).toEqual(Buffer.from(after));
});
