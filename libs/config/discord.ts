import { z } from "zod";
import { defineSection, httpUrl, invalidSetting, optionalWholeNumber } from "./section.ts";

const MAX_SHARDS = 4096;

const shardList = z
  .string()
  .transform((list) => list.replaceAll(" ", "").split(","))
  .pipe(z.array(z.string().regex(/^\d{1,4}(-\d{1,4})?$/)))
  .transform((ranges) => ranges.map(expandRange))
  .refine((ranges) => ranges.every((range) => range.length > 0))
  .transform((ranges) => [...new Set(ranges.flat())].sort((a, b) => a - b));

const guildList = z
  .string()
  .transform((list) => list.split(/[\s,]+/).filter(Boolean))
  .pipe(z.array(z.string().regex(/^[1-9]\d{0,19}$/)).min(1));

export const discordSection = defineSection(
  {
    DISCORD_TOKEN: z
      .string()
      .transform((token) => token.replace(/^Bot\s+/i, ""))
      .pipe(z.string().regex(/^[!-~]+$/))
      .optional()
      .describe("the bot's token, on one line and without spaces"),
    DISCORD_API_URL: httpUrl
      .default("https://discord.com/api")
      .describe("an address such as https://discord.com/api"),
    GUILDBRIEF_SHARD_COUNT: optionalWholeNumber(1, MAX_SHARDS),
    GUILDBRIEF_SHARDS: shardList.optional().describe("this host's shards, such as 0-3 or 0,2,8-11"),
    GUILDBRIEF_ALLOWED_GUILDS: guildList.optional().describe("servers' ids, separated by commas"),
  },
  (values) => {
    const { GUILDBRIEF_SHARD_COUNT: shardCount, GUILDBRIEF_SHARDS: shardIds } = values;
    if (shardIds) checkShards(shardIds, shardCount);
    const {
      DISCORD_TOKEN: token,
      DISCORD_API_URL: apiUrl,
      GUILDBRIEF_ALLOWED_GUILDS: allowedGuilds,
    } = values;
    return { token, apiUrl, shardCount, shardIds, allowedGuilds };
  },
);

export type DiscordSettings = ReturnType<typeof discordSection.read>;

function expandRange(range: string): number[] {
  const [first = 0, last = first] = range.split("-").map(Number);
  return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
}

function checkShards(ids: number[], count: number | undefined): void {
  // Discord's recommended count changes as a bot grows, and hosts that disagree would miss guilds.
  if (count === undefined) {
    const remedy = "Set it to the number of shards in the whole cluster, the same on every host.";
    throw invalidSetting("GUILDBRIEF_SHARD_COUNT", remedy, "is needed with GUILDBRIEF_SHARDS");
  }
  if (ids.some((id) => id >= count)) {
    const remedy = `Use numbers from 0 to ${count - 1}, or raise GUILDBRIEF_SHARD_COUNT.`;
    throw invalidSetting("GUILDBRIEF_SHARDS", remedy, "names a shard that doesn't exist");
  }
}
