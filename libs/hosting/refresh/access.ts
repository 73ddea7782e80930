import type { Credential, Repository } from "../../github/index.ts";
import { ALLOWED_GUILDS_FILE, parseAllowedGuilds } from "../../prompts/index.ts";
import { nameOf } from "../sources.ts";
import { PASSING_TROUBLES, trouble, type TroubleReason } from "../trouble.ts";
import type { Setback, Visit } from "./visit.ts";

/** One for the repository, and one for its `allowed-guilds`. */
const INSPECTION_REQUESTS = 2;

/** These are about GitHub or the credential. Every other refusal might show that a repository exists. */
const TELLS_NOTHING: readonly TroubleReason[] = [...PASSING_TROUBLES, "bad-credentials"];

export const NOT_FOUND: Setback = { trouble: trouble("not-found") };

export interface Access {
  repository: Repository;
  credential: Credential;
  /** The only guilds that may read it. Unset when any guild on the source may. */
  allowed?: ReadonlySet<string>;
}

interface Refusal extends Setback {
  /** Only a private repository gets as far as the request that failed. */
  isTelling?: boolean;
}

interface Inquiry {
  guildIds: string[];
  /** Ask the App before the operator's token. Never for a guild that is only naming the repository. */
  appFirst?: boolean;
}

export const mayRead = (allowed: Access["allowed"], guildId: string) => allowed?.has(guildId) ?? true;

export const admitsAny = ({ allowed }: Access, guildIds: string[]) =>
  guildIds.some((guildId) => mayRead(allowed, guildId));

/**
 * Finds out whether a repository exists, and who may read it. Nothing else may be asked of a repository until
 * this has passed, since even "that branch is missing" would give a private one away.
 */
export async function inspect(visit: Visit, inquiry: Inquiry): Promise<Access | Refusal> {
  const { limits } = visit.refresher;
  // A missing repository costs as much as a private one, or the guild's allowance would tell them apart.
  await limits.charge(visit.payer, INSPECTION_REQUESTS);
  const own = await visit.ownCredential();
  const outcome = own ? await lookUp(visit, () => own) : await lookUpWithEither(visit, inquiry);
  if (!("trouble" in outcome) && !outcome.allowed) await limits.refund(visit.payer);
  return outcome;
}

/**
 * The first credential's refusal stands unless the second does better. How the second fails is never told: that
 * an installation of the App is at its limit would show that there is a repository for it to be installed on.
 */
async function lookUpWithEither(visit: Visit, { guildIds, appFirst }: Inquiry): Promise<Access | Refusal> {
  const asOperator = () => lookUp(visit, () => visit.refresher.credentials.operator);
  const first = await (appFirst ? lookUpWithKnownApp(visit) : asOperator());
  if (!("trouble" in first) || first.trouble.reason === "outage") return first;

  // A rate limit hits every source at once, and they should not all ask where the App is installed.
  const fresh = visit.isUrgent || first.trouble.reason !== "rate-limited";
  const second = await (appFirst ? asOperator() : lookUp(visit, () => visit.appCredential({ fresh })));
  if ("trouble" in second) return first;
  return first.trouble.reason === "not-found" || admitsAny(second, guildIds) ? second : first;
}

/** The App may have been removed, or installed anew, since it was last looked for. */
async function lookUpWithKnownApp(visit: Visit): Promise<Access | Refusal> {
  const known = await lookUp(visit, () => visit.appCredential());
  if (!("trouble" in known) || PASSING_TROUBLES.includes(known.trouble.reason)) return known;
  return lookUp(visit, () => visit.appCredential({ fresh: true }));
}

async function lookUp(
  visit: Visit,
  signIn: () => Credential | Promise<Credential | undefined>,
): Promise<Access | Refusal> {
  let credential: Credential | undefined;
  let repository: Repository | undefined;
  try {
    credential = await signIn();
    if (!credential) return NOT_FOUND;
    const client = visit.client(credential, { prepaid: true });
    repository = await client.repository(nameOf(visit.repository));
    if (!repository.isPrivate || credential.kind === "guild") return { repository, credential };

    const list = await client.file(repository, ALLOWED_GUILDS_FILE);
    return { repository, credential, allowed: list ? parseAllowedGuilds(list).guildIds : new Set() };
  } catch (error) {
    const setback = await visit.setback(error);
    const { reason } = setback.trouble;
    if (TELLS_NOTHING.includes(reason)) return { ...setback, isTelling: repository !== undefined };
    return credential?.kind === "guild" && reason === "forbidden" ? setback : NOT_FOUND;
  }
}
