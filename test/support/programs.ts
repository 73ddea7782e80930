import { spawnSync } from "node:child_process";
import { chromiumPath } from "./browser.ts";

/** Debian puts pgbouncer in /usr/sbin, which is not on an ordinary user's PATH. */
export const programEnv = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };

const has = (program: string, flag: string) => spawnSync(program, [flag], { env: programEnv }).status === 0;

export const hasRedis = has("redis-server", "--version");
export const hasPgBouncer = has("pgbouncer", "--version");
export const hasOpenSsl = has("openssl", "version");

/** A line for each program that is missing, with the tests that need it. */
export const skipped = [
  !hasRedis && "redis-server: the Redis half of the tests, with cluster mode, ACLs and TLS",
  !hasPgBouncer && "pgbouncer: the tests behind a pooler",
  !hasOpenSsl && "openssl: the tests of TLS and HTTPS_PROXY",
  !chromiumPath && "chromium: the dashboard's tests in a browser",
].filter(Boolean);
