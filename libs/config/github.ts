import { createPrivateKey } from "node:crypto";
import { z } from "zod";
import { rotatingSecret } from "./secret-file.ts";
import { defineSection, httpUrl, invalidSetting } from "./section.ts";

const SECRETS = {
  GITHUB_TOKEN: z
    .string()
    .regex(/^[!-~]+$/)
    .optional()
    .describe("the token alone, as GitHub showed it"),
  GITHUB_APP_PRIVATE_KEY: z
    .string()
    .transform(readPrivateKey)
    .pipe(z.string())
    .optional()
    .describe("the whole text of the App's .pem file, or that text in base64"),
  GITHUB_WEBHOOK_SECRET: z.string().optional().describe("the webhook's secret"),
};

export const githubSection = defineSection(
  {
    ...SECRETS,
    GITHUB_TOKEN_FILE: z.string().optional(),
    GITHUB_APP_PRIVATE_KEY_FILE: z.string().optional(),
    GITHUB_WEBHOOK_SECRET_FILE: z.string().optional(),
    GITHUB_APP_ID: z
      .string()
      .regex(/^[\w.]+$/)
      .optional()
      .describe("the App ID or client ID from the App's settings page"),
    GITHUB_API_URL: httpUrl
      .default("https://api.github.com")
      .describe("an address such as https://api.github.com"),
  },
  (values) => {
    const secret = (name: keyof typeof SECRETS) =>
      rotatingSecret(name, SECRETS[name], { value: values[name], file: values[`${name}_FILE`] });
    const token = secret("GITHUB_TOKEN");
    const privateKey = secret("GITHUB_APP_PRIVATE_KEY");
    const webhookSecret = secret("GITHUB_WEBHOOK_SECRET");
    const app = () => appOf(values.GITHUB_APP_ID, privateKey());
    // Half an App is refused now, and not at its first use.
    app();
    return {
      get token() {
        return token();
      },
      get app() {
        return app();
      },
      get webhookSecret() {
        return webhookSecret();
      },
      apiUrl: values.GITHUB_API_URL,
    };
  },
);

export type GitHubSettings = ReturnType<typeof githubSection.read>;

function appOf(id: string | undefined, privateKey: string | undefined) {
  if (id && privateKey) return { id, privateKey };
  if (!id && !privateKey) return undefined;
  const missing = id ? "GITHUB_APP_PRIVATE_KEY" : "GITHUB_APP_ID";
  const remedy = "A GitHub App needs GITHUB_APP_ID and GITHUB_APP_PRIVATE_KEY: set both, or neither.";
  throw invalidSetting(missing, remedy, "is not set");
}

/** Hosts mangle a key of several lines in several ways: its line breaks become `\n` or spaces, or it is base64. */
function readPrivateKey(text: string): string | undefined {
  const pem = text.includes("-----") ? text : Buffer.from(text, "base64").toString();
  const [, label, body] = /-----BEGIN ([A-Z ]+)-----([^-]+)-----END/.exec(pem) ?? [];
  try {
    const der = Buffer.from(body?.replaceAll(/\\[rn]|\s/g, "") ?? "", "base64");
    const key = createPrivateKey({
      key: der,
      format: "der",
      type: label?.startsWith("RSA") ? "pkcs1" : "pkcs8",
    });
    return key.asymmetricKeyType === "rsa" ? String(key.export({ type: "pkcs8", format: "pem" })) : undefined;
  } catch {
    return undefined;
  }
}
