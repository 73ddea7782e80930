import { getHeapStatistics } from "node:v8";
import { Failure } from "../../base/failure.ts";
import { formatNumber } from "../../base/wording.ts";
import { exportTooLarge } from "./failures.ts";

const MAX_EXPORT_MEGABYTES = 500;
/** Of one record, in characters. Discord's own limit is a hundredth of this. */
export const MAX_MESSAGE_LENGTH = 1_000_000;
/** In a folder or a zip. */
const MAX_FILES = 10_000;
/** Summarizing needs about half as much again, and Node.js ends without a word of explanation when the heap is full. */
const MAX_HEAP_SHARE = 0.6;

export function checkExportSize(bytes: number, what = "The export"): void {
  if (bytes <= MAX_EXPORT_MEGABYTES * 2 ** 20) return;
  throw exportTooLarge(
    `${what} is larger than ${MAX_EXPORT_MEGABYTES} MB.`,
    "Export a shorter time, or use DiscordChatExporter's --partition, and summarize the parts.",
  );
}

export function checkFileCount(files: number, holder: string): void {
  if (files <= MAX_FILES) return;
  throw exportTooLarge(
    `${holder} has more than ${formatNumber(MAX_FILES)} files.`,
    "Give only the exports, without their media, or a few folders of them at a time.",
  );
}

export function recordTooLong(record: string, suggestion = "Shorten or remove it."): Failure {
  const message = `${record} is longer than the limit of ${formatNumber(MAX_MESSAGE_LENGTH)} characters.`;
  return new Failure({ kind: "input", code: "DAMAGED_EXPORT", message, suggestion });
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
