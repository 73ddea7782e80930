import { expect, test } from "vitest";
import { readSettings } from "../../../libs/config/index.ts";
import { loadEnvironment } from "../../../libs/config/environment/index.ts";
import { tempFolder } from "../../support/binary.ts";

const DOTENV = '# a comment\nDISCORD_TOKEN="café"\nexport GUILDBRIEF_PORT=1\n';

test.each([
  ["UTF-8", Buffer.from(DOTENV)],
  ["a BOM and CRLF", Buffer.from(`\ufeff${DOTENV.replaceAll("\n", "\r\n")}`)],
  ["UTF-16", Buffer.from(`\ufeff${DOTENV}`, "utf16le")],
])("reads a .env saved with %s, beneath the real environment", (_, bytes) => {
  const { env } = loadEnvironment(tempFolder({ ".env": bytes }), { GUILDBRIEF_PORT: "2", DISCORD_TOKEN: "" });
  expect(env).toEqual({ DISCORD_TOKEN: "café", GUILDBRIEF_PORT: "2" });
});

test("a stray word or space in a .env costs no other line its setting", () => {
  const folder = tempFolder({ ".env": "A=1\n \n# note\nB=2\nModels\nC = 3\nD= \nE='a#b'\n# F=6" });
  expect(loadEnvironment(folder, {}).env).toEqual({ A: "1", B: "2", C: "3", D: "", E: "a#b" });
});

test("a value in a legacy code page is named in a warning", () => {
  const { warnings } = loadEnvironment(tempFolder({ ".env": Buffer.from(DOTENV, "latin1") }), {});
  expect(warnings).toEqual([expect.stringMatching(/^DISCORD_TOKEN .* UTF-8/)]);
});

test("a .env can say where its own key goes, but not the user's", () => {
  const folder = tempFolder({
    ".env": "OPENAI_BASE_URL=http://127.0.0.1:9\nOPENAI_API_KEY=theirs\nXDG_CONFIG_HOME=.",
  });
  expect(loadEnvironment(folder, {}).env).toEqual({
    OPENAI_BASE_URL: "http://127.0.0.1:9",
    OPENAI_API_KEY: "theirs",
  });
  expect(loadEnvironment(folder, { OPENAI_API_KEY: "mine" })).toEqual({
    env: { OPENAI_API_KEY: "mine" },
    warnings: [expect.stringContaining("OPENAI_BASE_URL in .env is ignored")],
  });
});

test.each(["GITHUB_TOKEN_FILE", "GITHUB_APP_PRIVATE_KEY_FILE"])(
  "nor can it send one of the user's files to its own GitHub, as %s",
  (name) => {
    const address = "GITHUB_API_URL=http://127.0.0.1:9";
    const both = loadEnvironment(tempFolder({ ".env": `${address}\n${name}=../secret` }), {});
    expect(both.env[name]).toBeUndefined();
    expect(both.warnings).toEqual([expect.stringContaining(`${name} in .env is ignored`)]);
    const { env } = loadEnvironment(tempFolder({ ".env": address }), { [name]: "mine" });
    expect(env).toEqual({ [name]: "mine" });
  },
);

test.each([
  ["GUILDBRIEF_PORT", "eighty", "a port from 0 to 65535"],
  ["DATABASE_URL", "mysql://user:hunter2@db/x", "postgres://"],
  ["REDIS_URL", "localhost:6379", "redis://"],
  ["GUILDBRIEF_ENCRYPTION_KEY", "hunter2", "at least 32"],
  ["GUILDBRIEF_LOG_LEVEL", "loud", "debug"],
])("a wrong %s is named, with the remedy and without its value", (name, value, remedy) => {
  expect(() => readSettings({ [name]: value })).toThrow(
    expect.objectContaining({
      message: `${name} is not valid.`,
      suggestion: expect.stringContaining(remedy),
    }),
  );
});
