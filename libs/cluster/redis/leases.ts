import type { Redis } from "ioredis";
import type { Leases } from "../backend.ts";

const ifHolder = (command: string) =>
  `if redis.call("GET", KEYS[1]) == ARGV[1] then return ${command} end return 0`;
const RENEW = ifHolder(`redis.call("PEXPIRE", KEYS[1], ARGV[2])`);
const RELEASE = ifHolder(`redis.call("DEL", KEYS[1])`);

export function redisLeases(redis: Redis, prefix: string): Leases {
  return {
    claim: async (name, holder, ttlMs) =>
      (await redis.set(prefix + name, holder, "PX", ttlMs, "NX")) === "OK",
    renew: async (name, holder, ttlMs) => (await redis.eval(RENEW, 1, prefix + name, holder, ttlMs)) === 1,
    release: (name, holder) => redis.eval(RELEASE, 1, prefix + name, holder),
  };
}
