// A job that the dashboard queued has no Discord reply to edit. It leaves its result here, sealed.
import { sealedCache, type Services } from "../../cluster/runtime/index.ts";

const KEEP_MS = 5 * 60_000;

type Stores = Pick<Services, "cluster" | "vault">;

interface JobName {
  guildId: string;
  correlationId: string;
}

const keyOf = ({ guildId, correlationId }: JobName) => `result:${guildId}:${correlationId}`;

export function leaveResult(stores: Stores, job: JobName, result: object): Promise<void> {
  return sealedCache(stores).set(keyOf(job), JSON.stringify(result), KEEP_MS);
}

export async function findResult(stores: Stores, job: JobName): Promise<unknown> {
  const json = await sealedCache(stores).get(keyOf(job));
  return json && JSON.parse(json);
}
