import { z } from "zod";
import { defineSection, httpUrl } from "./section.ts";

export const githubSection = defineSection(
  {
    GITHUB_TOKEN: z.string().optional(),
    GITHUB_WEBHOOK_SECRET: z.string().optional(),
    GITHUB_API_URL: httpUrl
      .default("https://api.github.com")
      .describe("an address such as https://api.github.com"),
  },
  (values) => ({
    token: values.GITHUB_TOKEN,
    webhookSecret: values.GITHUB_WEBHOOK_SECRET,
    apiUrl: values.GITHUB_API_URL,
  }),
);

export type GitHubSettings = ReturnType<typeof githubSection.read>;
