import { z } from "zod";
import { defineSection, httpUrl } from "./section.ts";

export const discordSection = defineSection(
  {
    DISCORD_TOKEN: z.string().optional(),
    DISCORD_API_URL: httpUrl
      .default("https://discord.com/api")
      .describe("an address such as https://discord.com/api"),
  },
  (values) => ({ token: values.DISCORD_TOKEN, apiUrl: values.DISCORD_API_URL }),
);

export type DiscordSettings = ReturnType<typeof discordSection.read>;
