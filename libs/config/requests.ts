import { defineSection, wholeNumber } from "./section.ts";

export const requestSection = defineSection(
  {
    GUILDBRIEF_CONCURRENCY: wholeNumber(1, 1000, 32),
    GUILDBRIEF_COOLDOWN_SECONDS: wholeNumber(0, 86_400, 10),
    GUILDBRIEF_DISCORD_REQUESTS_PER_SECOND: wholeNumber(10, 1_000_000, 50),
    GUILDBRIEF_QUEUE_LIMIT: wholeNumber(1, 1_000_000, 2000),
    GUILDBRIEF_RETENTION_DAYS: wholeNumber(1, 3650, 30),
  },
  (values) => ({
    /** Summaries that one resolver works on at once. */
    concurrency: values.GUILDBRIEF_CONCURRENCY,
    cooldownMs: values.GUILDBRIEF_COOLDOWN_SECONDS * 1000,
    /** Discord's global limit, which it raises for large bots on request. */
    discordRequestsPerSecond: values.GUILDBRIEF_DISCORD_REQUESTS_PER_SECOND,
    queueLimit: values.GUILDBRIEF_QUEUE_LIMIT,
    retentionDays: values.GUILDBRIEF_RETENTION_DAYS,
  }),
);

export type RequestSettings = ReturnType<typeof requestSection.read>;
