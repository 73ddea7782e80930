import pLimit from "p-limit";
import type { QueueDefinition } from "../../cluster/index.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { createDiscord, isFault, type OutgoingMessage } from "../../discord/index.ts";
import type { DueRecord, PendingRequest, Records } from "./records.ts";
import { isPending, TOKEN_LIFE_MS } from "./waiting.ts";

const MAX_READS_AT_ONCE = 20;

/** A queue whose jobs each owe an edit of a reply. A job's id is its correlation id. */
export interface RequestKind<Payload> {
  queue: QueueDefinition<Payload>;
  /** The age at which a request that nobody has answered gets the apology. */
  lastCallMs: number;
  apology(payload: unknown): OutgoingMessage | Promise<OutgoingMessage>;
}

const ageOf = ({ askedAt }: { askedAt: Date }) => Date.now() - askedAt.getTime();

/** Finds recorded requests that nothing is going to answer. Only for those does it call Discord. */
export function requestRecovery<Payload>(services: Services, kind: RequestKind<Payload>, records: Records) {
  const queue = services.cluster.queue(kind.queue);
  const discord = createDiscord(services);
  const limit = pLimit(MAX_READS_AT_ONCE);

  /** Queues it again, or apologizes if that can't be done. Resolves to whether nothing more is owed. */
  async function recover(request: PendingRequest): Promise<boolean> {
    const { correlationId, guildId, reply, priority, payload } = request;
    const log = services.log.child({ correlationId, guildId, queue: kind.queue.name });
    try {
      // Only Discord knows whether it was acknowledged, and whether an answer arrived.
      if (!isPending(await discord.readReply(reply))) return true;
      if (payload !== null && ageOf(request) < kind.lastCallMs) {
        // As it was recorded: the worker that parses it may be of a later release than this process.
        await queue.add(payload as Payload, { id: correlationId, priority });
        log.warn("queued a request again, whose job was lost");
        return false;
      }
      log.warn("nobody answered a request in time");
      // Or a worker that came later would tell them again. A queue that is away mustn't keep them from hearing.
      await queue.withdraw(correlationId).catch(() => {});
      await discord.editReply(reply, await kind.apology(payload));
      return true;
    } catch (error) {
      if (isFault(error, "DISCORD_REPLY_GONE")) return true;
      throw error;
    }
  }

  async function settle(record: DueRecord): Promise<boolean> {
    if (ageOf(record) > TOKEN_LIFE_MS) return true;
    return limit(() => recover(records.open(record))).catch((err: unknown) => {
      services.log.warn({ err, correlationId: record.correlationId }, "could not recover a request yet");
      return false;
    });
  }

  async function checkDue(): Promise<void> {
    const due = await records.claimDue();
    if (due.length === 0) return;
    // A queue that can't be reached has lost nothing yet.
    const queued = await queue.uncompletedIds().catch(() => undefined);
    const isMissing = ({ correlationId }: DueRecord) => queued?.has(correlationId) === false;

    // A job counts as lost when it is missing twice in a row. A worker that began it just before a wipe says so
    // in between, and one that has just finished it deletes its record.
    const firstMisses = due.filter((record) => isMissing(record) && !record.wasMissing);
    const missedBefore = due.filter((record) => record.wasMissing);
    await records.markMissing(firstMisses, true);
    await records.markMissing(missedBefore, false);

    const owed = due.filter((it) => (it.wasMissing && isMissing(it)) || ageOf(it) >= kind.lastCallMs);
    const settled = await Promise.all(owed.map(async (it) => ((await settle(it)) ? [it.correlationId] : [])));
    await records.report({ answered: settled.flat() });
  }

  return { recover, checkDue };
}
