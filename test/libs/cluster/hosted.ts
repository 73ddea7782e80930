import { onTestFinished } from "vitest";
import { startConsole } from "../../../apps/console/index.ts";
import { checks } from "../../../apps/cli/doctor/checks.ts";
import type { OpenServices } from "../../../libs/cluster/runtime/index.ts";
import { type Backend, createStores } from "../../support/stores.ts";

export function closedAfterTest<Thing extends { close(): Promise<void> }>(thing: Thing): Thing {
  onTestFinished(() => thing.close());
  return thing;
}

/** Stores for one test, and doctor's check of them, which resolves to what the operator would read. */
export async function hostedStores(backend: Backend, { migrated = true } = {}) {
  const stores = closedAfterTest(await createStores(backend, { migrated }));
  const doctor = (env: Record<string, string | undefined> = {}) =>
    checks.stores!({ ...stores.env, ...env }).then(
      ({ warnings }) => ["ok", ...warnings].join(" "),
      (error) => `${error.code}: ${error.explanation ?? error.stack}`,
    );
  return { ...stores, doctor };
}

export async function readinessOf(services: OpenServices) {
  const server = await startConsole(services, { phase: "running", roles: [], running: new Map() });
  onTestFinished(() => server.stop());
  return async () => {
    const response = await fetch(`${server.url}/readyz`);
    return { status: response.status, ...((await response.json()) as any).checks.queues };
  };
}
