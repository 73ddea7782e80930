import { type Credential, failedWith, GitHubFailure, type Repository } from "../../github/index.ts";
import { ALLOWED_GUILDS_FILE, parseAllowedGuilds } from "../../prompts/index.ts";
import { nameOf } from "../sources.ts";
import type { Visit } from "./visit.ts";

/** One for the repository, and one for its `allowed-guilds`. */
const INSPECTION_REQUESTS = 2;

/** These say nothing about a repository. Every other refusal might show that it exists. */
const TELLS_NOTHING = new Set(["outage", "rate-limited", "bad-credentials"]);

export interface Access {
  repository: Repository;
  credential: Credential;
  /** The only guilds that may read it. Unset when any guild on the source may. */
  allowed?: ReadonlySet<string>;
}

export const mayRead = (allowed: Access["allowed"], guildId: string) => allowed?.has(guildId) ?? true;

/** The guild's own token, or else whichever of the operator's credentials is likely to work. */
export async function usualCredential({ refresher, reader, repository }: Visit, viaApp = false) {
  const { credentials } = refresher;
  const own = reader ? await credentials.guild(reader) : undefined;
  if (own) return own;
  const prefersApp = viaApp || credentials.operator.kind === "anonymous";
  return (prefersApp ? await credentials.app(nameOf(repository)) : undefined) ?? credentials.operator;
}

/**
 * Finds out whether a repository exists, and who may read it. Nothing else may be asked of a repository until
 * this has passed, since even "that branch is missing" would give a private one away.
 */
export async function inspect(visit: Visit, viaApp = false): Promise<Access | undefined> {
  const { limits } = visit.refresher;
  // A missing repository costs as much as a private one, or the guild's allowance would tell them apart.
  await limits.charge(visit.payer, INSPECTION_REQUESTS);
  const access = await lookUpWithEither(visit, await usualCredential(visit, viaApp));
  if (access && !access.allowed) await limits.refund(visit.payer);
  return access;
}

/** The App may have been installed or removed since it was last looked for. */
async function lookUpWithEither(visit: Visit, usual: Credential): Promise<Access | undefined> {
  const { credentials } = visit.refresher;
  const first = lookUp(visit, usual);
  if (usual.kind === "guild") return first;

  const found = await first.catch((error: unknown) => {
    if (!failedWith(error, "bad-credentials")) throw error;
  });
  if (found) return found;
  const other = (await credentials.app(nameOf(visit.repository), { fresh: true })) ?? credentials.operator;
  return other === usual ? first : lookUp(visit, other);
}

export async function lookUp(visit: Visit, credential: Credential): Promise<Access | undefined> {
  const client = visit.client(credential, { prepaid: true });
  const isOwnToken = credential.kind === "guild";
  try {
    const repository = await client.repository(nameOf(visit.repository));
    if (!repository.isPrivate || isOwnToken) return { repository, credential };

    const list = await client.file(repository, ALLOWED_GUILDS_FILE);
    return { repository, credential, allowed: list ? parseAllowedGuilds(list).guildIds : new Set() };
  } catch (err) {
    if (!(err instanceof GitHubFailure) || TELLS_NOTHING.has(err.reason)) throw err;
    if (isOwnToken && err.reason === "forbidden") throw err;
    visit.log.warn(
      { err, repository: visit.repository, credential: credential.id },
      "found no such repository",
    );
    return undefined;
  }
}
