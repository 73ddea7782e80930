import { Failure } from "../../../base/failure.ts";
import type { Services } from "../../../cluster/runtime/index.ts";
import {
  type Address,
  branchRevision,
  fullName,
  isValidRefName,
  parseAddress,
} from "../../../github/index.ts";
import {
  type Author,
  beginChange,
  clearRepository,
  latestPromptsChange,
  readExperiment,
  readStatus,
  readVersions,
  recordChange,
  rollBack,
  stopExperiment,
  unpin,
  versionToRestore,
} from "../../../hosting/index.ts";
import { readExperimentReport } from "../../votes/index.ts";
import type { Card } from "../card.ts";
import { noRepository, superseded } from "../phrases.ts";
import * as replies from "../replies/index.ts";
import type { Command } from "./commands.ts";

export async function connect(
  { db }: Services,
  author: Author,
  url: string,
  branch?: string,
): Promise<Command> {
  // Only the parts are kept, because a pasted clone address may hold a token.
  const address = parseAddress(url, branch);
  const change = await beginChange(db, { ...author, action: "set", detail: spell(address) });
  return { kind: "set", changeId: change.id, address };
}

export async function test(services: Services, author: Author): Promise<Card | Command> {
  const status = await readStatus(services.db, author.guildId);
  if (!status) return noRepository();
  return status.repository ? { kind: "test" } : replies.notOnGitHub();
}

export async function refresh(services: Services, author: Author): Promise<Card | Command> {
  const status = await readStatus(services.db, author.guildId);
  if (!status) return noRepository();
  if (!status.repository) return replies.notOnGitHub();
  await recordChange(services.db, { ...author, action: "refresh" });
  return { kind: "refresh" };
}

/** With no `ref`, removes the pin. */
export async function pin(services: Services, author: Author, ref?: string): Promise<Card | Command> {
  const status = await readStatus(services.db, author.guildId);
  if (!status) return noRepository();
  if (ref && !isValidRefName(ref)) throw invalidRef();
  if (ref && !status.repository) return replies.notOnGitHub();
  // Naming the branch means following it, and not staying on the commit that it is at today.
  if (ref && status.revision !== branchRevision(ref)) {
    const change = await beginChange(services.db, { ...author, action: "pin", detail: ref });
    return { kind: "pin", changeId: change.id, ref };
  }

  if (!status.pin) return replies.notPinned(status);
  const result = await unpin(services, author);
  return result.applied ? replies.unpinned(status, result) : superseded(result);
}

export async function restore(services: Services, author: Author, wanted?: string): Promise<Card> {
  const status = await readStatus(services.db, author.guildId);
  if (!status) return noRepository();
  const versions = await readVersions(services.db, author.guildId);
  const version = versionToRestore(versions, status, wanted);
  if (!version) return replies.noSuchVersion(versions, status, wanted);

  const result = await rollBack(services, author, version);
  return result.applied
    ? replies.rolledBack(version, status, services.settings.hosting.staleMs, result)
    : superseded(result);
}

/** `seenChangeId` is the latest change when the admin was asked to confirm, so that no later one is cleared unseen. */
export async function clear(services: Services, author: Author, seenChangeId: number): Promise<Card> {
  const status = await readStatus(services.db, author.guildId);
  if (!status) return noRepository();

  const latest = await latestPromptsChange(services.db, author.guildId);
  if (seenChangeId !== (latest?.id ?? 0)) {
    return superseded({
      applied: false,
      conflict: latest ? { ...latest, isLater: true, isPending: false } : undefined,
    });
  }
  const result = await clearRepository(services, author, status.repository);
  return result.applied ? replies.cleared(result) : superseded(result);
}

export async function startExperiment(
  { db }: Services,
  author: Author,
  { branch: typed, share }: { branch: string; share: number },
): Promise<Card | Command> {
  const status = await readStatus(db, author.guildId);
  if (!status) return noRepository();
  if (!status.repository) return replies.notOnGitHub();
  const { branch = typed } = parseAddress(status.repository, typed);
  if (!status.pin && status.revision === branchRevision(branch)) return replies.branchIsLive(branch);
  const running = await readExperiment(db, status.guildId);
  if (running) return replies.experimentIsRunning(running);

  const change = await beginChange(db, {
    ...author,
    action: "experiment-start",
    detail: `${branch} (${share}%)`,
  });
  return { kind: "experiment", changeId: change.id, branch, share };
}

export async function endExperiment(services: Services, author: Author): Promise<Card> {
  const report = await readExperimentReport(services.db, author.guildId);
  if (!report) return replies.noExperiment();
  const result = await stopExperiment(services, author, report);
  return result.applied ? replies.experimentStopped(report) : superseded(result);
}

function spell({ treePath, branch, ...repository }: Address): string {
  return fullName(repository) + (treePath ? `/tree/${treePath}` : "") + (branch ? ` (${branch})` : "");
}

function invalidRef(): Failure {
  return new Failure({
    kind: "input",
    code: "INVALID_REF",
    message: "That is not a valid commit or tag.",
    suggestion:
      "Give a commit's hash or a tag's name, not its address. Leave it out to follow the branch again.",
  });
}
