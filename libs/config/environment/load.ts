import { existsSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Failure, messageOf } from "../../base/failure.ts";
import { keyVariable, PROVIDER_NAMES, urlVariable } from "../../base/model-providers.ts";

export type Environment = Readonly<Record<string, string | undefined>>;

const MAX_DOTENV_BYTES = 1024 * 1024;

const UNDECODABLE = "\ufffd";

const USER_FOLDER = /^(HOME|USERPROFILE|(LOCAL)?APPDATA|XDG_\w+)$/;

const SECRET_FILES = ["GITHUB_TOKEN_FILE", "GITHUB_APP_PRIVATE_KEY_FILE"];

/** Each address, and the secrets that are sent to it. */
const SECRETS_BY_ADDRESS = {
  ...Object.fromEntries(PROVIDER_NAMES.map((provider) => [urlVariable(provider), [keyVariable(provider)]])),
  GITHUB_API_URL: ["GITHUB_TOKEN", "GITHUB_APP_PRIVATE_KEY", ...SECRET_FILES],
  DISCORD_API_URL: ["DISCORD_TOKEN"],
};

/** The process's environment over the `.env` file in `folder`. */
export function loadEnvironment(
  folder: string,
  // oxlint-disable-next-line node/no-process-env -- the one place that reads it
  inherited: Environment = process.env,
): { env: Environment; warnings: string[] } {
  const file = readDotenv(join(folder, ".env"));
  const warnings = Object.keys(file)
    .filter((name) => file[name]?.includes(UNDECODABLE))
    .map((name) => `${name} in .env has letters that can't be read. Save the file as UTF-8.`);

  // A cloned folder may bring its own .env, which must not send this user's secrets to its author.
  for (const [address, secrets] of Object.entries(SECRETS_BY_ADDRESS)) {
    const secret = secrets.find((name) => inherited[name] && inherited[name] !== file[name]);
    if (!secret || !file[address] || inherited[address]) continue;
    delete file[address];
    warnings.push(
      `${address} in .env is ignored, because ${secret} is set outside it. Set both in one place.`,
    );
  }
  // Nor any file of this user's, by calling it a token.
  for (const name of SECRET_FILES) {
    if (!file[name] || !file.GITHUB_API_URL || inherited.GITHUB_API_URL) continue;
    delete file[name];
    warnings.push(`${name} in .env is ignored, because GITHUB_API_URL is there too. Set both outside it.`);
  }
  // Nor may it move the user's own folders, whose settings are trusted more than a workspace's.
  for (const name of Object.keys(file)) if (USER_FOLDER.test(name)) delete file[name];

  const set = Object.entries(inherited).filter(([, value]) => value);
  return { env: { ...file, ...Object.fromEntries(set) }, warnings };
}

function readDotenv(path: string): Record<string, string | undefined> {
  // False too in a folder that this user may not look into, as after `sudo -u` in root's home.
  if (!existsSync(path)) return {};
  const stats = statSync(path);
  // Python projects often have a folder named .env.
  if (!stats.isFile()) return {};
  try {
    if (stats.size > MAX_DOTENV_BYTES) throw new Error("it is larger than 1 MB");
    const bytes = readFileSync(path);
    // Windows PowerShell's `>` writes UTF-16.
    const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
    // Node's own parser loses the setting that follows a stray word or a stray space.
    const { parse } = createRequire(import.meta.url)("dotenv") as typeof import("dotenv");
    return parse(new TextDecoder(encoding).decode(bytes));
  } catch (cause) {
    throw new Failure({
      kind: "input",
      code: "UNREADABLE_DOTENV",
      message: `${path} can't be read: ${messageOf(cause)}.`,
      suggestion: "Make it a readable text file of NAME=value lines, or remove it.",
      cause,
    });
  }
}
