import { resolve } from "node:path";
import { z } from "zod";
import { expandHome, userFolders } from "./environment/index.ts";
import { defineSection, invalidSetting } from "./section.ts";

const MIN_KEY_LENGTH = 32;

export const DATABASE_CA_FILE = "GUILDBRIEF_DATABASE_CA_FILE";
export const REDIS_CA_FILE = "GUILDBRIEF_REDIS_CA_FILE";

export const storeSection = defineSection(
  {
    DATABASE_URL: z
      .url({ protocol: /^postgres(ql)?$/ })
      .optional()
      .describe("an address such as postgres://user:password@host:5432/guildbrief"),
    REDIS_URL: z
      .url({ protocol: /^rediss?$/ })
      .regex(/^\w+:\/\/[^/?]*(\/\d*\/?)?(\?|$)/)
      .optional()
      .describe("an address such as redis://host:6379, which may end in a database's number, as in /0"),
    [DATABASE_CA_FILE]: z.string().optional(),
    [REDIS_CA_FILE]: z.string().optional(),
    GUILDBRIEF_DATA_DIR: z.string().optional(),
    GUILDBRIEF_ENCRYPTION_KEY: z
      .string()
      .transform((keys) => keys.split(",").map((key) => key.trim()))
      .pipe(z.array(z.string().min(MIN_KEY_LENGTH)))
      .optional()
      .describe(`at least ${MIN_KEY_LENGTH} random characters, such as the output of "openssl rand -hex 32"`),
  },
  (values, env) => {
    const pathOf = (typed: string) => resolve(expandHome(typed, env.HOME));
    if (values[REDIS_CA_FILE] && values.REDIS_URL?.startsWith("redis:")) {
      throw invalidSetting(
        REDIS_CA_FILE,
        "Start REDIS_URL with rediss://, or remove it.",
        "is set, but REDIS_URL has no TLS",
      );
    }
    return {
      databaseUrl: values.DATABASE_URL,
      redisUrl: values.REDIS_URL,
      databaseCaFile: values[DATABASE_CA_FILE] && pathOf(values[DATABASE_CA_FILE]),
      redisCaFile: values[REDIS_CA_FILE] && pathOf(values[REDIS_CA_FILE]),
      dataDir: pathOf(values.GUILDBRIEF_DATA_DIR ?? userFolders(env).data),
      /** The first key encrypts; all of them decrypt, which is how a key is rotated. */
      encryptionKeys: values.GUILDBRIEF_ENCRYPTION_KEY,
    };
  },
);

export type StoreSettings = ReturnType<typeof storeSection.read>;
