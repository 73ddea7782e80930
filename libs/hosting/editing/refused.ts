import { randomUUID } from "node:crypto";
import { DAY_MS } from "../../base/durations.ts";
import { sealedCache, type Services } from "../../cluster/runtime/index.ts";

const KEEP_MS = DAY_MS;
const KEPT_FOR_A_GUILD = 25;

type Stores = Pick<Services, "cluster" | "vault">;

/** The cache can't list its keys, so a guild has a list of its own. */
const listKey = (guildId: string) => `refused:${guildId}`;
const textKey = (guildId: string, id: string) => `refused:${guildId}:${id}`;

/** Keeps a text that wasn't saved, so that its author can open it again. Resolves to its id. */
export async function keepRefused(stores: Stores, guildId: string, text: string) {
  const id = randomUUID();
  await changeList(stores.cluster, guildId, (ids) => [id, ...ids].slice(0, KEPT_FOR_A_GUILD));
  await sealedCache(stores).set(textKey(guildId, id), text, KEEP_MS);
  return id;
}

export const findRefused = (stores: Stores, guildId: string, id: string) =>
  sealedCache(stores).get(textKey(guildId, id));

export const forgetRefused = ({ cluster }: Stores, guildId: string) => changeList(cluster, guildId, () => []);

/** Deletes each text that `change` takes off the list. */
async function changeList(
  { cache, locks }: Services["cluster"],
  guildId: string,
  change: (ids: string[]) => string[],
): Promise<void> {
  const { acquired } = await locks.withLock(`refused-${guildId}`, { waitMs: 5000 }, async () => {
    const before = (await cache.get(listKey(guildId)))?.toString().split(" ") ?? [];
    const after = change(before);
    for (const id of before) if (!after.includes(id)) await cache.delete(textKey(guildId, id));
    if (after.length > 0) await cache.set(listKey(guildId), Buffer.from(after.join(" ")), KEEP_MS);
    else await cache.delete(listKey(guildId));
  });
  if (!acquired) throw new Error("The list of refused texts is locked");
}
