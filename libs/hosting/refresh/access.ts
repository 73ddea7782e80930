import { ANONYMOUS, type Credential, GitHubFailure, type Repository } from "../../github/index.ts";
import { ALLOWED_GUILDS_FILE, parseAllowedGuilds } from "../../prompts/index.ts";
import { nameOf } from "../sources.ts";
import { type ErrorReason, sourceError, TRANSIENT_REASONS } from "../errors.ts";
import type { ErrorResult, RefreshContext } from "./context.ts";
import { CredentialPaused } from "./limits.ts";

/** One for the repository, and one for its `allowed-guilds`. */
const ACCESS_REQUESTS = 2;

/**
 * Errors that are about GitHub or the credential, and so are safe to report. Any other might show that a private
 * repository exists, and is reported as "not found".
 */
const SAFE_TO_REPORT: readonly ErrorReason[] = [...TRANSIENT_REASONS, "bad-credentials"];

export const NOT_FOUND: ErrorResult = { error: sourceError("not-found") };

export interface Access {
  repository: Repository;
  credential: Credential;
  /** The only guilds that may read it. Unset when any guild on the source may. */
  allowed?: ReadonlySet<string>;
}

export interface AccessError extends ErrorResult {
  /**
   * The request that failed is made only for private repositories, so reporting this error would give one away.
   */
  revealsRepository?: boolean;
}

interface AccessRequest {
  guildIds: string[];
  /**
   * Try the App before the operator's token. Not when a guild connects a repository, since it may have no right
   * to it.
   */
  appFirst?: boolean;
}

export const mayRead = (allowed: Access["allowed"], guildId: string) => allowed?.has(guildId) ?? true;

export const admitsAny = ({ allowed }: Access, guildIds: string[]) =>
  guildIds.some((guildId) => mayRead(allowed, guildId));

/**
 * Finds out whether a repository exists, and who may read it. Nothing else may be asked of a repository until
 * this has passed, since even "that branch is missing" would give a private one away.
 */
export async function checkAccess(
  context: RefreshContext,
  request: AccessRequest,
): Promise<Access | AccessError> {
  const { limits } = context.refresher;
  // A missing repository is charged as much as a private one, so that a guild can't tell which from its allowance.
  await limits.charge(context.payer, ACCESS_REQUESTS);
  const own = await context.ownCredential();
  const access = own ? await lookUp(context, () => own) : await lookUpWithEither(context, request);
  if (!("error" in access) && !access.allowed) await limits.refund(context.payer);
  return access;
}

/**
 * Tries the operator's token and the App, one after the other. If both fail, only the first error is reported:
 * "the App's installation is rate-limited" would show that there is a repository for it to be installed on.
 */
async function lookUpWithEither(
  context: RefreshContext,
  { guildIds, appFirst }: AccessRequest,
): Promise<Access | AccessError> {
  const asOperator = () => lookUp(context, () => context.refresher.credentials.operator);
  const first = await (appFirst ? lookUpWithKnownApp(context) : asOperator());
  if (!("error" in first) || first.error.reason === "outage") return first;

  // A rate limit hits every source at once, and they should not all ask where the App is installed.
  const fresh = context.isUrgent || first.error.reason !== "rate-limited";
  const second = await (appFirst ? asOperator() : lookUp(context, () => context.appCredential({ fresh })));
  if ("error" in second) return first;
  return first.error.reason === "not-found" || admitsAny(second, guildIds) ? second : first;
}

/** The App may have been removed, or installed anew, since it was last looked for. */
async function lookUpWithKnownApp(context: RefreshContext): Promise<Access | AccessError> {
  const known = await lookUp(context, () => context.appCredential());
  if (!("error" in known) || TRANSIENT_REASONS.includes(known.error.reason)) return known;
  return lookUp(context, () => context.appCredential({ fresh: true }));
}

async function lookUp(
  context: RefreshContext,
  signIn: () => Credential | Promise<Credential | undefined>,
): Promise<Access | AccessError> {
  let credential: Credential | undefined;
  let repository: Repository | undefined;
  try {
    credential = await signIn();
    if (!credential) return NOT_FOUND;
    const client = context.client(credential, { prepaid: true });
    repository = await client.repository(nameOf(context.repository));
    if (!repository.isPrivate || credential.kind === "guild") return { repository, credential };

    const list = await client.file(repository, ALLOWED_GUILDS_FILE);
    return { repository, credential, allowed: list ? parseAllowedGuilds(list).guildIds : new Set() };
  } catch (error) {
    const failed = await context.toErrorResult(error);
    const { reason } = failed.error;
    // The anonymous limit stops a token's request only after a 403, which a missing repository doesn't get.
    const wasRefused = credential?.kind === "operator" && isAnonymousLimit(error);
    if (SAFE_TO_REPORT.includes(reason))
      return { ...failed, revealsRepository: repository !== undefined || wasRefused };
    return credential?.kind === "guild" && reason === "forbidden" ? failed : NOT_FOUND;
  }
}

const isAnonymousLimit = (error: unknown) =>
  (error instanceof GitHubFailure || error instanceof CredentialPaused) &&
  error.credentialId === ANONYMOUS.id;
