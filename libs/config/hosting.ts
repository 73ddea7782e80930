import { defineSection, wholeNumber } from "./section.ts";

export const hostingSection = defineSection(
  { GUILDBRIEF_STALE_HOURS: wholeNumber(1, 8760, 24) },
  (values) => ({ staleMs: values.GUILDBRIEF_STALE_HOURS * 3_600_000 }),
);

export type HostingSettings = ReturnType<typeof hostingSection.read>;
