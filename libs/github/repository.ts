import { z } from "zod";
import { fullName, type RepositoryName } from "./address.ts";
import type { Api } from "./api.ts";
import { failedWith } from "./failures.ts";

export interface Repository extends RepositoryName {
  /** Survives a rename, and differs when a deleted repository's name is taken again. */
  id: number;
  isPrivate: boolean;
  defaultBranch: string;
}

const MAX_FILE_BYTES = 1024 * 1024;

const repositorySchema = z
  .object({
    id: z.number(),
    name: z.string(),
    owner: z.object({ login: z.string() }),
    private: z.boolean(),
    default_branch: z.string(),
  })
  .transform((data): Repository => ({
    id: data.id,
    owner: data.owner.login,
    name: data.name,
    isPrivate: data.private,
    defaultBranch: data.default_branch,
  }));

/** A repository as Octokit's parameters name it. */
export const target = ({ owner, name }: RepositoryName) => ({ owner, repo: name });

export async function getRepository(api: Api, repo: RepositoryName): Promise<Repository> {
  const answer = await api({ operation: "repository", repository: fullName(repo) }, (rest, request) =>
    rest.repos.get({ ...target(repo), request }),
  );
  return answer.json(repositorySchema);
}

/** One small file, from the default branch. */
export async function getFile(api: Api, repo: RepositoryName, path: string) {
  try {
    const answer = await api({ operation: "file", repository: fullName(repo) }, (rest, request) =>
      rest.repos.getContent({ ...target(repo), path, mediaType: { format: "raw" }, request }),
    );
    return await answer.bytes(MAX_FILE_BYTES);
  } catch (error) {
    if (failedWith(error, "not-found")) return undefined;
    throw error;
  }
}
