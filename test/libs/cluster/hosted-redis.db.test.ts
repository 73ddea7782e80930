import { Redis } from "ioredis";
import { describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { defineQueue } from "../../../libs/cluster/index.ts";
import { tempFolder } from "../../support/binary.ts";
import { makeCertificates } from "../../support/certificates.ts";
import { hasOpenSsl, hasRedis } from "../../support/programs.ts";
import { freePort, startRedis } from "../../support/redis-server.ts";
import { closedAfterTest, hostedStores, readinessOf } from "./hosted.ts";

const queue = defineQueue({ name: "work", payload: z.string(), retry: { attempts: 1, delayMs: 0 } });

function adminOf(url: string) {
  const redis = new Redis(url).on("error", () => {});
  onTestFinished(() => redis.disconnect());
  return redis;
}

const clusterSettings = async () => ({ "cluster-enabled": "yes", "cluster-port": await freePort() });

describe.runIf(hasRedis)("Redis", () => {
  test("keeps the released key names, and its jobs when it is turned into a cluster", async () => {
    const stores = await hostedStores("redis");
    const admin = adminOf(stores.redis!.url);
    // On a busy disk Redis puts off its writes, and the kill below would lose the jobs.
    await admin.config("SET", "appendfsync", "always");
    const before = (await stores.connect()).cluster;
    await before.queue(queue).add("plain");
    await before.queue(queue).add("urgent", { id: "named", priority: 1 });
    await before.queue(queue).add("later", { delayMs: 200 });
    await before.close();
    expect(await admin.keys("guildbrief:work:named")).toHaveLength(1);

    await stores.redis!.kill();
    await stores.redis!.start(await clusterSettings());
    // It has taken the slots of the keys that it loaded.
    await Promise.allSettled(Array.from({ length: 16_384 }, (_, slot) => admin.cluster("ADDSLOTS", slot)));
    await expect.poll(() => admin.cluster("INFO")).toContain("cluster_state:ok");

    expect(await stores.doctor()).toBe("ok");
    const { cluster } = await stores.connect();
    const done: string[] = [];
    const consumer = cluster.consume(queue, { concurrency: 1 }, async (job) => void done.push(job.payload));
    onTestFinished(() => consumer.stop());
    await cluster.queue(queue).add("new", { deduplication: { id: "new" } });
    await cluster.queue(queue).schedule("often", { everyMs: 100 }, "scheduled");
    await expect.poll(() => new Set(done)).toEqual(new Set(["plain", "urgent", "later", "new", "scheduled"]));
    expect(done.filter((job) => job !== "scheduled")).toHaveLength(4);
    expect(await stores.doctor({ REDIS_URL: `${stores.redis!.url}/1` })).toMatch(/^INVALID_SETTING/);

    await admin.config("SET", "cluster-require-full-coverage", "no");
    await admin.call("CLUSTER", "DELSLOTSRANGE", 8192, 16_383);
    expect(await stores.doctor()).toContain("one address that serves every slot");
  });

  test("a user whose ACL lacks anything is told so, and the advised ACL is enough", async () => {
    const stores = await hostedStores("redis");
    const admin = adminOf(stores.redis!.url);
    const REDIS_URL = stores.redis!.url.replace("//", "//bot:secret@");
    const advised = "~guildbrief:* &guildbrief:* +@all -@dangerous +info";
    async function doctorWith(rules: string) {
      await admin.call(
        "ACL",
        "SETUSER",
        "bot",
        "reset",
        "on",
        ">secret",
        ...`${advised} ${rules}`.trim().split(" "),
      );
      return stores.doctor({ REDIS_URL });
    }

    for (const lack of [
      "-@scripting",
      "resetchannels",
      "resetkeys",
      "-@stream",
      "-bzpopmin",
      "-publish",
      "-info",
    ])
      expect(await doctorWith(lack), lack).toMatch(/^REDIS_FORBIDDEN: .*ACL/);
    expect(await doctorWith("")).toBe("ok");
  });

  test("/readyz is red while Redis answers a ping but takes no job", async () => {
    const stores = await hostedStores("redis");
    const admin = adminOf(stores.redis!.url);
    const readiness = await readinessOf(await stores.connect());
    await expect.poll(readiness).toMatchObject({ status: 200, ready: true });

    await admin.config("SET", "maxmemory", 1);
    await expect.poll(readiness).toEqual({ status: 503, ready: false, error: "REDIS_FULL" });
    await admin.config("SET", "maxmemory", 0);
    await admin.call("ACL", "SETUSER", "default", "-@scripting");
    await expect.poll(readiness).toEqual({ status: 503, ready: false, error: "REDIS_FORBIDDEN" });
    await admin.call("ACL", "SETUSER", "default", "+@all");
    await expect.poll(readiness).toMatchObject({ status: 200 });
  });

  test("a database that the server lacks is refused", async () => {
    const stores = await hostedStores("redis");
    const doctorOn = (path: string) => stores.doctor({ REDIS_URL: stores.redis!.url + path });
    for (const path of ["/99", "?db=99", "/bot", "/-1"])
      expect(await doctorOn(path), path).toMatch(/^INVALID_SETTING: .*REDIS_URL/);
    expect(await doctorOn("/15")).toBe("ok");
  });

  test.runIf(hasOpenSsl)("a private CA is trusted once it is named, and no other", async () => {
    const stores = await hostedStores("postgres");
    const { ca, cert, key } = makeCertificates(tempFolder());
    const port = await freePort();
    const tls = { "tls-port": port, "tls-cert-file": cert, "tls-key-file": key, "tls-auth-clients": "no" };
    const plain = closedAfterTest(await startRedis(tls));
    const doctorWith = (file?: string, REDIS_URL = `rediss://127.0.0.1:${port}`) =>
      stores.doctor({ REDIS_URL, GUILDBRIEF_REDIS_CA_FILE: file });

    expect(await doctorWith(ca)).toBe("ok");
    for (const file of [undefined, makeCertificates(tempFolder()).ca, key, `${ca}.missing`])
      expect(await doctorWith(file)).toContain("GUILDBRIEF_REDIS_CA_FILE");
    expect(await doctorWith(ca, plain.url)).toContain("REDIS_URL has no TLS");
  });
});
