import { resolve } from "node:path";
import { z } from "zod";
import { expandHome, userFolders } from "./environment/index.ts";
import { defineSection } from "./section.ts";

const MIN_KEY_LENGTH = 32;

export const storeSection = defineSection(
  {
    DATABASE_URL: z
      .url({ protocol: /^postgres(ql)?$/ })
      .optional()
      .describe("an address such as postgres://user:password@host:5432/guildbrief"),
    REDIS_URL: z
      .url({ protocol: /^rediss?$/ })
      .optional()
      .describe("an address such as redis://host:6379"),
    GUILDBRIEF_DATA_DIR: z.string().optional(),
    GUILDBRIEF_ENCRYPTION_KEY: z
      .string()
      .transform((keys) => keys.split(",").map((key) => key.trim()))
      .pipe(z.array(z.string().min(MIN_KEY_LENGTH)))
      .optional()
      .describe(`at least ${MIN_KEY_LENGTH} random characters, such as the output of "openssl rand -hex 32"`),
  },
  (values, env) => ({
    databaseUrl: values.DATABASE_URL,
    redisUrl: values.REDIS_URL,
    dataDir: resolve(expandHome(values.GUILDBRIEF_DATA_DIR ?? userFolders(env).data, env.HOME)),
    /** The first key encrypts; all of them decrypt, which is how a key is rotated. */
    encryptionKeys: values.GUILDBRIEF_ENCRYPTION_KEY,
  }),
);

export type StoreSettings = ReturnType<typeof storeSection.read>;
