import { repeat, withDeadline } from "../base/lifecycle.ts";
import { type BullWorker, STORE_DEADLINE_MS } from "./backend.ts";
import type { Consumer } from "./contract.ts";

const RETRY_MS = 500;

/**
 * Runs a worker once it has connected. BullMQ remembers a failed first connection for ever, and a worker
 * that is run on one spins without yielding, so such a worker is dropped and another is made.
 */
export function runWhenConnected(
  create: () => BullWorker | Promise<BullWorker>,
  onError: (error: unknown) => void,
): Consumer {
  let running: BullWorker | undefined;

  async function connect(): Promise<void> {
    if (running) return;
    const worker = await create();
    worker.on("error", onError);
    try {
      await withDeadline(STORE_DEADLINE_MS, worker.waitUntilReady());
    } catch (error) {
      worker.close(true).catch(onError);
      throw error;
    }
    running = worker;
    worker.run().catch(onError);
  }

  const connecting = repeat(RETRY_MS, connect, onError);
  return {
    async stop() {
      await connecting.stop();
      await running?.close();
    },
  };
}
