import { getHeapStatistics } from "node:v8";
import { exportTooLarge } from "./failures.ts";

const MAX_EXPORT_MEGABYTES = 500;
/** Of one record, in characters. Discord's own limit is a hundredth of this. */
export const MAX_MESSAGE_LENGTH = 1_000_000;
/** Summarizing needs about half as much again, and Node.js ends without a word of explanation when the heap is full. */
const MAX_HEAP_SHARE = 0.6;

export function checkExportSize(bytes: number): void {
  if (bytes <= MAX_EXPORT_MEGABYTES * 2 ** 20) return;
  throw exportTooLarge(
    `The export is larger than ${MAX_EXPORT_MEGABYTES} MB.`,
    "Export a shorter time, or use DiscordChatExporter's --partition, and summarize the parts.",
  );
}

export async function* withinLimits(
  bytes: AsyncIterable<Uint8Array>,
  measureHeap = getHeapStatistics,
): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of bytes) {
    checkExportSize((size += chunk.length));
    const heap = measureHeap();
    if (heap.used_heap_size > heap.heap_size_limit * MAX_HEAP_SHARE) {
      throw exportTooLarge(
        "The export has more messages than fit in memory.",
        "Narrow it with --since and --until, or allow more with NODE_OPTIONS=--max-old-space-size=8192.",
      );
    }
    yield chunk;
  }
}
