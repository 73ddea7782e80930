import { defineSection, wholeNumber } from "./section.ts";

export const requestSection = defineSection(
  { GUILDBRIEF_RETENTION_DAYS: wholeNumber(1, 3650, 30) },
  (values) => ({ retentionDays: values.GUILDBRIEF_RETENTION_DAYS }),
);

export type RequestSettings = ReturnType<typeof requestSection.read>;
