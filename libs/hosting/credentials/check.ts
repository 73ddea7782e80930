import { count, formatNumber } from "../../base/wording.ts";
import { type GitHubSettings, invalidSetting } from "../../config/index.ts";
import { ANONYMOUS, failedWith, type GitHub, openGitHub, tokenCredential } from "../../github/index.ts";

const NO_CREDENTIAL =
  "With no GitHub credential, all guilds share 60 requests an hour, enough for about ten repositories. " +
  "Set GITHUB_TOKEN to a token with no permissions at all, which raises that to 5,000.";

const APP_ALONE =
  "Public repositories that the App is not installed on share 60 requests an hour. " +
  "Set GITHUB_TOKEN as well, to raise that to 5,000.";

/** Tries the operator's credentials, at no cost to the hourly quota. */
export async function checkGitHub({
  apiUrl,
  token,
  app,
}: GitHubSettings): Promise<{ summary: string; warnings: string[] }> {
  const github = openGitHub({ apiUrl });
  try {
    const findings = [await describeQuota(github, token)];
    if (app) findings.push(await describeApp(github, app));
    return { summary: findings.join(" "), warnings: token ? [] : [app ? APP_ALONE : NO_CREDENTIAL] };
  } finally {
    github.close();
  }
}

async function describeQuota(github: GitHub, token: string | undefined): Promise<string> {
  try {
    const { remaining, limit } = await github
      .client(token ? tokenCredential("operator", token) : ANONYMOUS)
      .quota();
    const left = `${formatNumber(remaining)} of this hour's ${formatNumber(limit)} requests are left`;
    return token ? `GitHub accepts the token, and ${left}.` : `GitHub answers, and ${left}.`;
  } catch (error) {
    // GitHub Enterprise Server answers 404 when its rate limits are off, but so does a wrong address.
    if (failedWith(error, "not-found")) return "GITHUB_API_URL answers, but states no rate limit.";
    if (!failedWith(error, "bad-credentials")) throw error;
    const problem = token ? "was refused by GitHub" : "is not set, and this GitHub needs one";
    throw invalidSetting("GITHUB_TOKEN", "Make a new token in GitHub's developer settings.", problem);
  }
}

async function describeApp(github: GitHub, key: NonNullable<GitHubSettings["app"]>): Promise<string> {
  try {
    const { name, installations } = await github.app(key).describe();
    return `The App "${name}" signs in, and has ${count(installations, "installation")}.`;
  } catch (error) {
    if (!failedWith(error, "bad-credentials") && !failedWith(error, "not-found")) throw error;
    const remedy =
      "Check that it is a current key of the App in GITHUB_APP_ID, and that this machine's clock is right.";
    throw invalidSetting("GITHUB_APP_PRIVATE_KEY", remedy, "was refused by GitHub");
  }
}
