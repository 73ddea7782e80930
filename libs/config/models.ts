import { z } from "zod";
import { defineSection } from "./section.ts";

export const modelSection = defineSection({ GUILDBRIEF_MODEL: z.string().optional() }, (values) => ({
  model: values.GUILDBRIEF_MODEL,
}));

export type ModelSettings = ReturnType<typeof modelSection.read>;
