import { keyVariable, PROVIDER_NAMES } from "../../../libs/base/model-providers.ts";
import { openServices } from "../../../libs/cluster/runtime/index.ts";
import { discordSection, githubSection, modelSection, readSettings } from "../../../libs/config/index.ts";
import type { Environment } from "../../../libs/config/environment/index.ts";
import { checkApplication } from "../../../libs/discord/index.ts";
import { checkGitHub } from "../../../libs/hosting/credentials/index.ts";
import { openModels } from "../../../libs/models/index.ts";
import { verifyDatabase } from "../../../libs/store/index.ts";
import { proxyWarnings } from "../proxy/index.ts";

export interface Finding {
  summary: string;
  /** What works but should be changed, each with its remedy. */
  warnings: string[];
}

/** Each throws a `Failure` if the bot could not run as it is set up. */
export const checks = {
  async settings(env) {
    readSettings(env);
    return { summary: "Every setting is valid.", warnings: proxyWarnings(env) };
  },

  async discord(env) {
    const { name, inviteUrl, warnings } = await checkApplication(discordSection.read(env));
    return {
      summary: `The token is ${name}'s, and its Message Content intent is on. Invite it: ${inviteUrl}`,
      warnings,
    };
  },

  async stores(env) {
    const services = await openServices({ ...env, GUILDBRIEF_LOG_LEVEL: "silent" });
    try {
      const { databaseUrl, dataDir, encryptionKeys } = services.settings.stores;
      await verifyDatabase(services.db, services.vault);
      await services.cluster.verify();
      const warnings = await services.warnings();
      if (databaseUrl && !encryptionKeys) {
        warnings.push(
          `The only copy of the encryption key is in ${dataDir}. Set GUILDBRIEF_ENCRYPTION_KEY to it on every host.`,
        );
      }
      const database = databaseUrl ? "Postgres" : `Embedded Postgres in ${dataDir}`;
      const queues = services.cluster.backend === "redis" ? "on Redis" : "in it too";
      return {
        summary: `${database} is migrated and opens with this key. The queues are ${queues}. A job, a lock and a sealed row all came back.`,
        warnings,
      };
    } finally {
      await services.close();
    }
  },

  github: async (env) => checkGitHub(githubSection.read(env)),

  async model(env) {
    const models = openModels({ settings: modelSection.read(env) });
    const { model, warnings } = await models.check().finally(() => models.close());
    if (model !== "extractive") return { summary: `The provider of ${model} accepts the key.`, warnings };
    const unchosen = `It can't follow prompts. Set ${PROVIDER_NAMES.map(keyVariable).join(", ")} or OPENAI_BASE_URL to use a model.`;
    return {
      summary: "The offline extractive engine is in use.",
      warnings: env.GUILDBRIEF_MODEL ? [] : [unchosen],
    };
  },
} satisfies Record<string, (env: Environment) => Promise<Finding>>;
