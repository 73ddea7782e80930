import { branchRevision } from "../../github/index.ts";
import type { PromptSource, Subscription } from "../../store/index.ts";
import { ensureSource, readingColumns, repositoryKey, type Transaction, writeFenced } from "../sources.ts";
import { PASSING_TROUBLES, trouble } from "../trouble.ts";
import { mayRead } from "./access.ts";
import type { Finding } from "./look.ts";
import { deliverFailure, deliverReading, moveTo } from "./subscriptions.ts";

export interface Delivered {
  /** Guilds that are now served or told something else. */
  changed: string[];
  /** A source that guilds have moved to, and that has yet to be read. */
  unreadSourceId?: string;
}

/** Hands a finding to each guild on the source, as far as that guild may know of it. */
export async function deliver(
  tx: Transaction,
  { source, fence, staleMs }: { source: PromptSource; fence: Date; staleMs: number },
  finding: Finding,
): Promise<Delivered> {
  // Read now, and locked: a guild that changed or cleared its repository during the fetch gets nothing.
  await tx.$executeRaw`SELECT FROM subscriptions WHERE source_id = ${source.id} ORDER BY guild_id FOR UPDATE`;
  const guilds = await tx.subscription.findMany({ where: { sourceId: source.id } });
  const readers = guilds.filter((guild) => mayReceive(guild, finding));
  // Rewriting those who know already would show them when a repository that they can't read is pushed to.
  const shutOut = guilds.filter((guild) => !mayReceive(guild, finding) && !knowsItIsGone(guild));

  const changed = await deliverFailure(tx, source, shutOut, trouble("not-found"));
  if (finding.kind === "denied") return { changed };
  if (finding.kind === "failed") {
    return { changed: changed.concat(await deliverFailure(tx, source, readers, finding.trouble)) };
  }

  const { reading } = finding;
  const repository = repositoryKey(reading.repository);
  const defaultRevision = branchRevision(reading.repository.defaultBranch);
  const leaves = ({ followsDefault }: Subscription) => followsDefault && source.revision !== defaultRevision;
  const staying = readers.filter((guild) => !leaves(guild));
  const received = await deliverReading(tx, staying, reading, staleMs);

  // A source is never renamed, because guilds that are shut out of it must not learn the new name.
  if (repository !== source.repository) {
    const { id } = await ensureSource(tx, { ...source, repository });
    await writeFenced(tx, id, fence, readingColumns(reading, fence));
    await moveTo(tx, staying, id);
  }
  if (staying.length === readers.length) return { changed: changed.concat(received) };

  const { id } = await ensureSource(tx, { ...source, repository, revision: defaultRevision });
  await moveTo(tx, readers.filter(leaves), id);
  return { changed: changed.concat(received), unreadSourceId: id };
}

function mayReceive(guild: Subscription, finding: Finding): boolean {
  if (!mayRead(finding.allowed, guild.guildId)) return false;
  // A repository that is only hidden can meet limits and outages that a deleted one can't.
  if (finding.kind === "failed" && PASSING_TROUBLES.includes(finding.trouble.reason))
    return !knowsItIsGone(guild);
  if (finding.kind !== "read") return true;
  // Another repository may have taken the name. Until it has a snapshot, the old one is simply gone.
  const { reading } = finding;
  return reading.snapshotId !== undefined || String(reading.repository.id) === guild.repositoryId;
}

const knowsItIsGone = ({ troubleReason, isPrivate, revoked }: Subscription) =>
  troubleReason === "not-found" && revoked === isPrivate;
