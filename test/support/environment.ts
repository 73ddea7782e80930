import { packagePath } from "../../libs/base/installation.ts";

export const binaryPath = packagePath("dist/apps/cli/main.js");

/** Port 9 is one that `fetch` refuses to dial, so a service without a stand-in fails without a connection. */
const NOWHERE = "http://127.0.0.1:9";

/** An environment with none of the developer's keys, settings or data, and no way to a real service. */
export function isolatedEnv(home: string): Record<string, string | undefined> {
  return {
    PATH: process.env.PATH,
    HOME: home,
    USERPROFILE: home,
    DISCORD_API_URL: NOWHERE,
    GITHUB_API_URL: NOWHERE,
    ANTHROPIC_BASE_URL: NOWHERE,
    OPENAI_BASE_URL: NOWHERE,
    GUILDBRIEF_PORT: "0",
  };
}
