import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Leases } from "./backend.ts";
import type { Locks } from "./contract.ts";

const FIRST_POLL_MS = 10;
const LAST_POLL_MS = 250;

/** Locks as leases that the holder keeps renewing, so that a dead holder's lock frees itself. */
export function createLocks(leases: Leases, leaseMs: number): Locks {
  async function claimWithin(waitMs: number, name: string, holder: string): Promise<boolean> {
    const deadline = Date.now() + waitMs;
    for (let pollMs = FIRST_POLL_MS; ; pollMs = Math.min(pollMs * 2, LAST_POLL_MS)) {
      if (await leases.claim(name, holder, leaseMs)) return true;
      if (Date.now() >= deadline) return false;
      await sleep(Math.min(pollMs, deadline - Date.now()));
    }
  }

  return {
    async withLock(name, { waitMs }, work) {
      const holder = randomUUID();
      if (!(await claimWithin(waitMs, name, holder))) return { acquired: false };

      const lost = new AbortController();
      const lose = () => lost.abort(new Error(`The lock ${name} was lost`));
      // One failed renewal loses nothing; a whole lease without a good one does.
      const expiry = setTimeout(lose, leaseMs);
      const renewal = setInterval(() => {
        leases.renew(name, holder, leaseMs).then(
          (held) => (held ? expiry.refresh() : lose()),
          () => {},
        );
      }, leaseMs / 4);

      try {
        return { acquired: true, value: await work(lost.signal) };
      } finally {
        clearInterval(renewal);
        clearTimeout(expiry);
        // The work is done, and a lease that can't be released runs out by itself.
        await leases.release(name, holder).catch(() => {});
      }
    },
  };
}
