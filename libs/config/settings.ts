import { discordSection } from "./discord.ts";
import type { Environment } from "./environment/index.ts";
import { githubSection } from "./github.ts";
import { hostingSection } from "./hosting.ts";
import { modelSection } from "./models.ts";
import { operationsSection } from "./operations.ts";
import { requestSection } from "./requests.ts";
import { storeSection } from "./stores.ts";

/** Everything the cluster reads from the environment. Other commands read only the sections they need. */
export function readSettings(env: Environment) {
  return {
    discord: discordSection.read(env),
    github: githubSection.read(env),
    hosting: hostingSection.read(env),
    models: modelSection.read(env),
    operations: operationsSection.read(env),
    requests: requestSection.read(env),
    stores: storeSection.read(env),
  };
}

export type Settings = ReturnType<typeof readSettings>;
