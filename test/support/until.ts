import { setTimeout as sleep } from "node:timers/promises";

/** For scripts, which have no `expect.poll`. Resolves to whether `holds` came true in time. */
export async function until(holds: () => unknown, timeoutMs: number): Promise<boolean> {
  const deadline = Date.now() + timeoutMs;
  while (!(await holds())) {
    if (Date.now() > deadline) return false;
    await sleep(50);
  }
  return true;
}
