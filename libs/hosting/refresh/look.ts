import { branchRevision, type Credential, failedWith, GitHubFailure, type Head } from "../../github/index.ts";
import type { PromptSource } from "../../store/index.ts";
import { lastReading, nameOf, type Reading } from "../sources.ts";
import { trouble } from "../trouble.ts";
import { type Access, admitsAny, inspect } from "./access.ts";
import { readContent } from "./content.ts";
import type { Setback, Visit } from "./visit.ts";

/** What a check found. Guilds outside `allowed` are told only that the repository is missing. */
export type Finding = Pick<Access, "allowed"> &
  (
    | { kind: "read"; reading: Reading; inspected: boolean }
    | ({ kind: "failed" } & Setback)
    | { kind: "denied" }
  );

export interface Question {
  source: PromptSource;
  /** Unless one of these may read the repository, nothing is fetched. */
  onBehalfOf: string[];
  /** Ask who may read it even if its head has not moved. */
  mustInspect: boolean;
}

/** Reads a source from GitHub. For a public one that hasn't changed, that is a single conditional request. */
export async function look(visit: Visit, { source, onBehalfOf, mustInspect }: Question): Promise<Finding> {
  const last = lastReading(source);
  let allowed: Access["allowed"];
  try {
    const app = last?.repository.isPrivate ? undefined : await appForPublic(visit);
    const isOrdinary = last && !last.repository.isPrivate && !last.refGone && !mustInspect;
    const head = isOrdinary ? await glance(visit, source, last, app) : undefined;
    const isUnchanged = head && !head.changed && !head.moved;
    if (last && isUnchanged) return { kind: "read", reading: last, inspected: false };

    const appFirst = last?.repository.isPrivate ? last.viaApp : app !== undefined;
    const access = await inspect(visit, { guildIds: onBehalfOf, appFirst });
    if ("trouble" in access) {
      const isMissing = access.trouble.reason === "not-found";
      return isMissing ? { kind: "denied", allowed: new Set() } : { kind: "failed", ...access };
    }
    allowed = access.allowed;
    if (!admitsAny(access, onBehalfOf)) return { kind: "denied", allowed };
    return { kind: "read", reading: await read(visit, access, source, head), inspected: true, allowed };
  } catch (error) {
    return { kind: "failed", ...(await visit.setback(error)), allowed };
  }
}

/** Finding the App costs requests, so a public repository is read with it only to spare the anonymous quota. */
async function appForPublic(visit: Visit): Promise<Credential | undefined> {
  const { credentials, limits } = visit.refresher;
  const isNeeded =
    !visit.reader && credentials.operator.kind === "anonymous" && (await limits.isAnonymousScarce());
  if (!isNeeded) return undefined;
  return visit.appCredential().catch(async (error: unknown) => {
    await visit.setback(error);
    return undefined;
  });
}

/** A refusal is dropped here: what it means, and whether a guild may hear it, depends on the inspection. */
async function glance(visit: Visit, source: PromptSource, last: Reading, app?: Credential) {
  const client = visit.client((await visit.ownCredential()) ?? app ?? visit.refresher.credentials.operator);
  try {
    return await client.head(nameOf(source.repository), source.revision, last.commit);
  } catch (error) {
    const isRefusal =
      error instanceof GitHubFailure && error.reason !== "outage" && error.reason !== "rate-limited";
    if (!isRefusal) throw error;
    return undefined;
  }
}

async function read(visit: Visit, { repository, credential }: Access, source: PromptSource, head?: Head) {
  const client = visit.client(credential);
  const last = lastReading(source);
  const headOf = (revision: string) => client.head(repository, revision, last?.commit);

  let refGone = false;
  head ??= await headOf(source.revision).catch((error: unknown) => {
    if (!failedWith(error, "ref-gone")) throw error;
    refGone = true;
    return headOf(branchRevision(repository.defaultBranch));
  });

  const { commit } = head;
  const content = await readContent(visit, client, { repository, commit, folder: source.folder }, last);
  return { ...content, repository, commit, refGone, viaApp: credential.kind === "app" } satisfies Reading;
}

/** A refused commit matters more than a missing branch, and a missing branch more than one bad file. */
export function troubleOf({ refGone, snapshotId, trouble: own }: Reading) {
  return refGone && snapshotId ? trouble("ref-gone") : own;
}
