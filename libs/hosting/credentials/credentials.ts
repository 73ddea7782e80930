import type { Services } from "../../cluster/runtime/index.ts";
import {
  ANONYMOUS,
  type Credential,
  type GitHub,
  type RepositoryName,
  tokenCredential,
} from "../../github/index.ts";
import { appCredentials, type AppLookup } from "./app-credentials.ts";
import { readGuildToken } from "./guild-tokens.ts";

export interface Credentials {
  /** GITHUB_TOKEN, or no credential at all. */
  readonly operator: Credential;
  /** The App's installation on a repository. */
  app(repo: RepositoryName, options?: AppLookup): Promise<Credential | undefined>;
  /** Read from the database each time, so that every worker sees a rotation at once. */
  guild(guildId: string): Promise<Credential | undefined>;
}

export function openCredentials(
  services: Pick<Services, "settings" | "db" | "vault">,
  github: GitHub,
): Credentials {
  const { token, app } = services.settings.github;
  return {
    operator: token ? tokenCredential("operator", token) : ANONYMOUS,
    app: app ? appCredentials(github.app(app)) : async () => undefined,
    async guild(guildId) {
      const guildToken = await readGuildToken(services, guildId);
      return guildToken === undefined ? undefined : tokenCredential("guild", guildToken);
    },
  };
}
