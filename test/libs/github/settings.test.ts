import { generateKeyPairSync } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { githubSection } from "../../../libs/config/index.ts";
import { tempFolder } from "../../support/binary.ts";

const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 1024 });
const pem = String(privateKey.export({ type: "pkcs1", format: "pem" }));
const pkcs8 = String(privateKey.export({ type: "pkcs8", format: "pem" }));

test.each([
  ["as GitHub gives it", pem],
  ["as PKCS #8", pkcs8],
  ["with Windows line ends", pem.replaceAll("\n", "\r\n")],
  ["with \\n for its line breaks", pem.replaceAll("\n", "\\n")],
  ["on one line, in quotes", `"${pem.replaceAll("\n", " ")}"`],
  ["in base64", Buffer.from(pem).toString("base64")],
])("reads the App's key %s", (_, key) => {
  const { app } = githubSection.read({ GITHUB_APP_ID: "12", GITHUB_APP_PRIVATE_KEY: key });
  expect(app).toEqual({ id: "12", privateKey: pkcs8 });
});

test.each([
  [{ GITHUB_APP_ID: "12" }, "GITHUB_APP_PRIVATE_KEY is not set."],
  [{ GITHUB_APP_PRIVATE_KEY: pem }, "GITHUB_APP_ID is not set."],
  [
    { GITHUB_APP_ID: "12", GITHUB_APP_PRIVATE_KEY: pem.split("\n")[0] },
    "GITHUB_APP_PRIVATE_KEY is not valid.",
  ],
  [{ GITHUB_APP_ID: "12", GITHUB_APP_PRIVATE_KEY: "./app.pem" }, "GITHUB_APP_PRIVATE_KEY is not valid."],
  [{ GITHUB_TOKEN: "Bearer ghp_abc" }, "GITHUB_TOKEN is not valid."],
  [
    { GITHUB_TOKEN: "ghp_abc", GITHUB_TOKEN_FILE: "token" },
    "GITHUB_TOKEN_FILE and GITHUB_TOKEN are both set.",
  ],
  [{ GITHUB_TOKEN_FILE: "no-such-file" }, "GITHUB_TOKEN_FILE can't be used: no such file or directory."],
  [{ GITHUB_TOKEN_FILE: "package.json" }, "GITHUB_TOKEN_FILE can't be used: it holds something else."],
])("names the setting that is wrong (%#)", (env, message) => {
  expect(() => githubSection.read(env)).toThrow(message);
});

test("a secret's file that is too large, or no file, is not read", () => {
  const folder = tempFolder({ large: "a".repeat(64 * 1024 + 1) });
  for (const GITHUB_TOKEN_FILE of [join(folder, "large"), folder])
    expect(() => githubSection.read({ GITHUB_TOKEN_FILE })).toThrow("it isn't a file of at most 64 KB");
});

test("the webhook's secret changes with its file", () => {
  const [first, second] = ["a".repeat(32), "b".repeat(40)];
  const file = join(tempFolder({ secret: first }), "secret");
  const settings = githubSection.read({ GITHUB_WEBHOOK_SECRET_FILE: file });
  expect(settings.webhookSecret).toBe(first);
  writeFileSync(file, second);
  expect(settings.webhookSecret).toBe(second);
});
