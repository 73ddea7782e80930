import { Postpone } from "../../cluster/index.ts";
import { type SummarizeRequest, timeToAnswer } from "../requests/index.ts";

const LONG_READ_MESSAGES = 500;
const SHARE_OF_WORKERS = 1 / 4;
const POSTPONE_MS = 1000;

/**
 * The queue's order is fair, but a place in it frees up only when a job ends, and a long read can take
 * minutes. This keeps one guild's long reads from filling every worker.
 */
export function limitLongReads(concurrency: number) {
  const share = Math.ceil(concurrency * SHARE_OF_WORKERS);
  const running = new Map<string, number>();

  function adjust(guildId: string, change: number): void {
    const count = (running.get(guildId) ?? 0) + change;
    if (count > 0) running.set(guildId, count);
    else running.delete(guildId);
  }

  return async function withinShare<Result>(
    { interactionId, range, subject }: SummarizeRequest,
    work: () => Promise<Result>,
  ) {
    // One that is out of time reads nothing, and its asker must be told now.
    if (range.limit <= LONG_READ_MESSAGES || timeToAnswer(interactionId) <= 0) return work();
    const guildId = subject.guild.id;
    if ((running.get(guildId) ?? 0) >= share) throw new Postpone(POSTPONE_MS);
    adjust(guildId, 1);
    return work().finally(() => adjust(guildId, -1));
  };
}
