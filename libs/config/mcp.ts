import { z } from "zod";
import { defineSection } from "./section.ts";

export const mcpSection = defineSection(
  {
    GUILDBRIEF_MCP_TOKEN: z
      .string()
      .regex(/^[!-~]{16,1024}$/)
      .optional()
      .describe('16 or more characters without spaces, such as the output of "openssl rand -hex 32"'),
  },
  (values) => ({ token: values.GUILDBRIEF_MCP_TOKEN }),
);
