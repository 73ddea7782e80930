import { defineSection, wholeNumber } from "./section.ts";

const MEGABYTE = 1024 * 1024;

export const hostingSection = defineSection(
  {
    GUILDBRIEF_CHECK_MINUTES: wholeNumber(1, 1440, 15),
    GUILDBRIEF_STALE_HOURS: wholeNumber(1, 8760, 24),
    GUILDBRIEF_GUILD_GITHUB_REQUESTS: wholeNumber(8, 100_000, 10),
    GUILDBRIEF_SNAPSHOT_MEMORY_MB: wholeNumber(1, 65_536, 64),
    GUILDBRIEF_SNAPSHOT_HISTORY_MB: wholeNumber(0, 1_048_576, 512),
  },
  (values) => ({
    checkEveryMs: values.GUILDBRIEF_CHECK_MINUTES * 60_000,
    staleMs: values.GUILDBRIEF_STALE_HOURS * 3_600_000,
    guildRequestsPerMinute: values.GUILDBRIEF_GUILD_GITHUB_REQUESTS,
    memoryBytes: values.GUILDBRIEF_SNAPSHOT_MEMORY_MB * MEGABYTE,
    historyBytes: values.GUILDBRIEF_SNAPSHOT_HISTORY_MB * MEGABYTE,
  }),
);
