import type { Services } from "./services.ts";

/** The cluster's cache, for text that whoever can read its store mustn't see. */
export function sealedCache({ cluster, vault }: Pick<Services, "cluster" | "vault">) {
  return {
    set: (key: string, text: string, ttlMs: number) =>
      cluster.cache.set(key, Buffer.from(vault.seal(text)), ttlMs),
    async get(key: string): Promise<string | undefined> {
      const sealed = await cluster.cache.get(key);
      return sealed && vault.open(Buffer.from(sealed).toString());
    },
  };
}
