// A job that the dashboard queued has no Discord reply to edit. It leaves its result here, sealed.
import type { Services } from "../../cluster/runtime/index.ts";

const KEEP_MS = 5 * 60_000;

type Stores = Pick<Services, "cluster" | "vault">;

interface JobName {
  guildId: string;
  correlationId: string;
}

const keyOf = ({ guildId, correlationId }: JobName) => `result:${guildId}:${correlationId}`;

export function leaveResult({ cluster, vault }: Stores, job: JobName, result: object): Promise<void> {
  return cluster.cache.set(keyOf(job), Buffer.from(vault.seal(JSON.stringify(result))), KEEP_MS);
}

export async function findResult({ cluster, vault }: Stores, job: JobName): Promise<unknown> {
  const sealed = await cluster.cache.get(keyOf(job));
  return sealed && JSON.parse(vault.open(String(sealed)));
}
