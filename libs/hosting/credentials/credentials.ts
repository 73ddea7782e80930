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
  // Read at each use, since a token or key that is kept in a file can be replaced.
  const settings = services.settings.github;
  let signedIn: { privateKey: string; lookUp: ReturnType<typeof appCredentials> } | undefined;
  return {
    get operator() {
      const { token } = settings;
      return token ? tokenCredential("operator", token) : ANONYMOUS;
    },
    async app(repo, options) {
      const { app } = settings;
      if (!app) return undefined;
      if (signedIn?.privateKey !== app.privateKey)
        signedIn = { privateKey: app.privateKey, lookUp: appCredentials(github.app(app)) };
      return signedIn.lookUp(repo, options);
    },
    async guild(guildId) {
      const guildToken = await readGuildToken(services, guildId);
      return guildToken === undefined ? undefined : tokenCredential("guild", guildToken);
    },
  };
}
