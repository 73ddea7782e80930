import { z } from "zod";
import { fullName, type RepositoryName } from "./address.ts";
import type { Api } from "./api.ts";
import { type Credential, credential } from "./credential.ts";
import { failedWith } from "./failures.ts";
import { target } from "./repository.ts";
import type { ClientOptions } from "./transport.ts";

export interface AppKey {
  id: string;
  privateKey: string;
}

const appSchema = z.object({ name: z.string(), installations_count: z.number().default(0) });
const installationSchema = z.object({ id: z.number(), suspended_at: z.string().nullish() });
const tokenSchema = z.object({ token: z.string() });

/** The calls that a GitHub App makes as itself. */
export function openApp(
  { id, privateKey }: AppKey,
  connect: (credential: Credential, options?: ClientOptions) => Api,
) {
  const asApp = async (options?: ClientOptions) => {
    const { createAppAuth } = await import("@octokit/auth-app");
    const { token } = await createAppAuth({ appId: id, privateKey })({ type: "app" });
    return connect(credential("app", `app-${id}`, token), options);
  };

  return {
    async describe(): Promise<{ name: string; installations: number }> {
      const api = await asApp();
      const answer = await api({ operation: "app", repository: "the App" }, (rest, request) =>
        rest.apps.getAuthenticated({ request }),
      );
      const { name, installations_count: installations } = await answer.json(appSchema);
      return { name, installations };
    },

    /** The id of the installation that covers `repo`, if a working one does. */
    async installationOn(repo: RepositoryName, options?: ClientOptions): Promise<number | undefined> {
      const api = await asApp(options);
      try {
        const answer = await api({ operation: "installation", repository: fullName(repo) }, (rest, request) =>
          rest.apps.getRepoInstallation({ ...target(repo), request }),
        );
        const installation = await answer.json(installationSchema);
        return installation.suspended_at ? undefined : installation.id;
      } catch (error) {
        if (failedWith(error, "not-found")) return undefined;
        throw error;
      }
    },

    /** A token for the whole installation, good for an hour. `repo` is only named in errors. */
    async signIn(installation: number, repo: RepositoryName, options?: ClientOptions): Promise<Credential> {
      const api = await asApp(options);
      const answer = await api(
        { operation: "installation-token", repository: fullName(repo) },
        (rest, request) =>
          rest.apps.createInstallationAccessToken({ installation_id: installation, request }),
      );
      const { token } = await answer.json(tokenSchema);
      return credential("app", `installation-${installation}`, token);
    },
  };
}
