import { branchRevision } from "../../github/index.ts";
import type { PromptSource, Subscription } from "../../store/index.ts";
import { sourceError, TRANSIENT_REASONS } from "../errors.ts";
import {
  ensureSource,
  mayInherit,
  repositoryKey,
  stateColumns,
  type Transaction,
  writeFenced,
} from "../sources.ts";
import { mayRead } from "./access.ts";
import type { RefreshResult } from "./fetch.ts";
import { PARENT_NOT_FOUND } from "./parent.ts";
import { deliverError, deliverState, moveTo } from "./subscriptions.ts";

export interface Delivered {
  /** Guilds that are now served or told something else. */
  changed: string[];
  /** A source that guilds have moved to, and that has yet to be read. */
  unreadSourceId?: string;
}

/** Hands a refresh's result to each guild on the source, as far as that guild may know of it. */
export async function deliver(
  tx: Transaction,
  { source, fence, staleMs }: { source: PromptSource; fence: Date; staleMs: number },
  result: RefreshResult,
): Promise<Delivered> {
  // Read now, and locked: a guild that changed or cleared its repository during the fetch gets nothing.
  await tx.$executeRaw`SELECT FROM subscriptions WHERE source_id = ${source.id} ORDER BY guild_id FOR UPDATE`;
  const guilds = await tx.subscription.findMany({ where: { sourceId: source.id } });
  const parent = result.kind === "read" ? result.state.parent : undefined;
  const receivers = guilds.filter((guild) => mayReceive(guild, result));
  const readers = receivers.filter(({ guildId }) => mayInherit(parent, guildId));
  const orphans = receivers.filter(
    ({ guildId, errorReason }) => !mayInherit(parent, guildId) && errorReason !== PARENT_NOT_FOUND.reason,
  );
  // Guilds that were already told "not found" are left alone: their counts would show them each push.
  const shutOut = guilds.filter((guild) => !mayReceive(guild, result) && !wasToldNotFound(guild));

  const changed = [
    ...(await deliverError(tx, source, shutOut, sourceError("not-found"))),
    ...(await deliverError(tx, source, orphans, PARENT_NOT_FOUND)),
  ];
  if (result.kind === "denied") return { changed };
  if (result.kind === "failed") {
    return { changed: changed.concat(await deliverError(tx, source, readers, result.error)) };
  }

  const { state } = result;
  const repository = repositoryKey(state.repository);
  const defaultRevision = branchRevision(state.repository.defaultBranch);
  const leaves = ({ followsDefault }: Subscription) => followsDefault && source.revision !== defaultRevision;
  const staying = readers.filter((guild) => !leaves(guild));
  const received = await deliverState(tx, staying, state, staleMs);

  // A source is never renamed, because guilds that are shut out of it must not learn the new name.
  if (repository !== source.repository) {
    const { id } = await ensureSource(tx, { ...source, repository });
    await writeFenced(tx, id, fence, stateColumns(state, fence));
    await moveTo(tx, staying, id);
  }
  if (staying.length === readers.length) return { changed: changed.concat(received) };

  const { id } = await ensureSource(tx, { ...source, repository, revision: defaultRevision });
  await moveTo(tx, readers.filter(leaves), id);
  return { changed: changed.concat(received), unreadSourceId: id };
}

function mayReceive(guild: Subscription, result: RefreshResult): boolean {
  if (!mayRead(result.allowed, guild.guildId)) return false;
  // A guild that was told "not found" hears of no outage or limit, which would show that the repository exists.
  if (result.kind === "failed" && TRANSIENT_REASONS.includes(result.error.reason))
    return !wasToldNotFound(guild) && guild.errorReason !== PARENT_NOT_FOUND.reason;
  if (result.kind !== "read") return true;
  // Another repository may have taken the name. Until it has a snapshot, the old one is simply gone.
  const { state } = result;
  return state.snapshotId !== undefined || String(state.repository.id) === guild.repositoryId;
}

const wasToldNotFound = ({ errorReason, isPrivate, revoked }: Subscription) =>
  errorReason === "not-found" && revoked === isPrivate;
