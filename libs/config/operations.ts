import { z } from "zod";
import { defineSection, httpUrl, wholeNumber } from "./section.ts";

const LOG_LEVELS = ["fatal", "error", "warn", "info", "debug", "trace", "silent"] as const;

const port = z.coerce.number().int().min(0).max(65_535).optional().describe("a port from 0 to 65535");

export const operationsSection = defineSection(
  {
    GUILDBRIEF_LOG_LEVEL: z
      .string()
      .toLowerCase()
      .pipe(z.enum(LOG_LEVELS))
      .default("info")
      .describe(`one of ${LOG_LEVELS.join(", ")}`),
    GUILDBRIEF_HOST: z.string().default("127.0.0.1"),
    GUILDBRIEF_PORT: port,
    GUILDBRIEF_PUBLIC_PORT: port,
    GUILDBRIEF_PUBLIC_URL: httpUrl
      .optional()
      .describe("the address at which GitHub and admins can reach the console"),
    GUILDBRIEF_ADMIN_PASSWORD: z.string().optional(),
    GUILDBRIEF_DRAIN_SECONDS: wholeNumber(1, 900, 25),
  },
  (values) => ({
    logLevel: values.GUILDBRIEF_LOG_LEVEL,
    host: values.GUILDBRIEF_HOST,
    port: values.GUILDBRIEF_PORT,
    publicPort: values.GUILDBRIEF_PUBLIC_PORT,
    publicUrl: values.GUILDBRIEF_PUBLIC_URL,
    adminPassword: values.GUILDBRIEF_ADMIN_PASSWORD,
    drainMs: values.GUILDBRIEF_DRAIN_SECONDS * 1000,
  }),
);

export type OperationsSettings = ReturnType<typeof operationsSection.read>;
