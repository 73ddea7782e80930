import { setTimeout as sleep } from "node:timers/promises";
import type { Cluster } from "../cluster/index.ts";

// Two one-second windows back to back would let twice the limit through in one of Discord's seconds.
// No second touches more than ten slots of this length, so each slot gets a tenth.
const SLOT_MS = 112;
const SLOTS_IN_A_SECOND = 10;
/** Longer than any turn is booked ahead. */
const BOOKING_SECONDS = 60;

/** Makes a function that resolves when the caller may send, so that the cluster keeps to `perSecond`. */
export function sharedLimit(cluster: Pick<Cluster, "limiter">, perSecond: number): () => Promise<void> {
  const slots = cluster.limiter({
    name: "discord",
    points: Math.floor(perSecond / SLOTS_IN_A_SECOND),
    windowSeconds: BOOKING_SECONDS,
  });
  let lastFullSlot = 0;

  return async function waitForTurn() {
    for (;;) {
      const slot = Math.max(Math.floor(Date.now() / SLOT_MS), lastFullSlot + 1);
      const booking = await slots.take(String(slot));
      if (booking.ok) {
        const waitMs = slot * SLOT_MS - Date.now();
        if (waitMs > 0) await sleep(waitMs);
        return;
      }
      lastFullSlot = Math.max(lastFullSlot, slot);
    }
  };
}
