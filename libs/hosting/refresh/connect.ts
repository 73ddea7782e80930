import { type Address, branchRevision, fullName } from "../../github/index.ts";
import type { PromptSource } from "../../store/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import { type Change, settleChange, type Settled } from "../guilds/changes.ts";
import { troubleColumns } from "../guilds/standing.ts";
import { recordDelivery } from "../guilds/versions.ts";
import { requestCheck } from "../jobs.ts";
import {
  ensureSource,
  lastReading,
  type Reading,
  readingColumns,
  repositoryKey,
  sourceIdOf,
  type SourceKey,
  type Transaction,
  writeFenced,
} from "../sources.ts";
import { scheduleSource } from "../upkeep/schedules.ts";
import { readContent } from "./content.ts";
import type { Refresher } from "./context.ts";
import { admit, asAdmin, type ChangeOutcome } from "./on-request.ts";
import type { Setback, Visit } from "./visit.ts";

/**
 * For this long, GitHub's word that a repository is public holds for other guilds that name it, so that a crowd
 * costs no more requests than one guild. All that they can get is a commit which was public then.
 */
const PUBLIC_FOR_MS = 60_000;

interface Found {
  key: SourceKey;
  reading: Reading & { snapshotId: string };
  /** Read just now, rather than taken from another guild's reading. */
  isFresh: boolean;
}

/** Points a guild at a repository. Nothing is saved unless its prompts were read, whole and valid. */
export async function connectRepository(
  refresher: Refresher,
  change: Change,
  address: Address,
  log: Logger,
): Promise<ChangeOutcome> {
  const reader = (await refresher.credentials.guild(change.guildId)) ? change.guildId : null;
  return asAdmin(refresher, { change, reader, repository: repositoryKey(address), log }, async (turn) => {
    const found =
      (await findRecent(turn, change.guildId, address)) ?? (await find(turn, change.guildId, address));
    return "trouble" in found ? found : save(turn, change, address, found);
  });
}

async function findRecent(turn: Visit, guildId: string, address: Address): Promise<Found | undefined> {
  const sources = await turn.refresher.services.db.promptSource.findMany({
    where: {
      reader: turn.reader,
      repository: turn.repository,
      seenPublicAt: { gt: new Date(turn.fence.getTime() - PUBLIC_FOR_MS) },
      // An admin who names their own repository again wants another look.
      subscriptions: { some: {}, none: { guildId } },
    },
  });
  for (const source of sources) {
    const reading = lastReading(source);
    if (!reading?.snapshotId || reading.refGone || !isMeant(source, address, reading)) continue;
    return { key: source, reading: { ...reading, snapshotId: reading.snapshotId }, isFresh: false };
  }
  return undefined;
}

function isMeant({ revision, folder }: PromptSource, { branch, treePath }: Address, { repository }: Reading) {
  if (treePath === undefined)
    return !folder && revision === branchRevision(branch ?? repository.defaultBranch);
  return !branch && branchRevision(treePath) === (folder ? `${revision}/${folder}` : revision);
}

async function find(turn: Visit, guildId: string, address: Address): Promise<Found | Setback> {
  const { metrics, services } = turn.refresher;
  const stopTimer = metrics.duration.startTimer();
  const access = await admit(turn, guildId);
  if ("trouble" in access) return access;

  const { repository, credential } = access;
  const client = turn.client(credential);
  const { revision, folder, commit } = await client.locate(repository, address);
  const key = { reader: turn.reader, repository: repositoryKey(repository), revision, folder };
  const known = await services.db.promptSource.findUnique({ where: { id: sourceIdOf(key) } });
  const content = await readContent(
    turn,
    client,
    { repository, commit, folder },
    known ? lastReading(known) : undefined,
  );
  if (content.snapshotId === undefined) return content;

  stopTimer();
  metrics.fetches.inc({ status: "success" });
  return {
    key,
    reading: { ...content, repository, commit, refGone: false, viaApp: credential.kind === "app" },
    isFresh: true,
  };
}

async function save(turn: Visit, change: Change, address: Address, found: Found): Promise<Settled> {
  const { refresher, fence } = turn;
  const { key, reading, isFresh } = found;
  const sourceId = sourceIdOf(key);
  let earlier: Reading | undefined;

  const settled = await settleChange(refresher.services, change, async (tx) => {
    earlier = lastReading(await ensureSource(tx, key));
    if (isFresh) await writeFenced(tx, sourceId, fence, readingColumns(reading, fence));
    await subscribe(tx, change.guildId, address, found);
    return true;
  });
  if (!settled.applied) return settled;

  await scheduleSource(refresher, sourceId, key.reader);
  // The source's other guilds should get the commit that this one has found.
  if (earlier && earlier.commit !== reading.commit) {
    await requestCheck(refresher.services.cluster, { sourceId, cause: "push" });
  }
  return settled;
}

async function subscribe(tx: Transaction, guildId: string, address: Address, { key, reading }: Found) {
  const { repository, snapshotId, commit } = reading;
  const repositoryId = String(repository.id);
  // The webhook's secret belongs to one repository, and the history to one folder of it.
  await tx.subscription.deleteMany({ where: { guildId, NOT: { repositoryId } } });
  await tx.delivery.deleteMany({ where: { guildId, NOT: { snapshot: { folder: key.folder } } } });

  const columns = {
    sourceId: sourceIdOf(key),
    followsDefault: !address.branch && !address.treePath,
    repository: fullName(repository),
    repositoryId,
    renamedFrom: null,
    isPrivate: repository.isPrivate,
    revoked: false,
    snapshotId,
    commit,
    pinnedSnapshotId: null,
    pinnedCommit: null,
    confirmedAt: new Date(),
    ...troubleColumns(reading.trouble),
  };
  await tx.subscription.upsert({ where: { guildId }, create: { guildId, ...columns }, update: columns });
  await recordDelivery(tx, [guildId], { snapshotId, commit });
}
