// Node loads this before a binary. It knows nothing of guildbrief's code, so it fits every release.
import { subscribe } from "node:diagnostics_channel";
import { appendFileSync } from "node:fs";
import { shiftClock } from "./clock.mjs";

const { clockShiftMs, redirects, traceFile, variables = [] } = JSON.parse(process.env.RELEASE_PROBE);

if (clockShiftMs) shiftClock(clockShiftMs);

if (redirects) {
  const realFetch = fetch;
  globalThis.fetch = (input, init) => {
    const { url } = input instanceof Request ? input : new Request(input);
    const [from, to] = redirects.find(([prefix]) => url.startsWith(prefix)) ?? [];
    return realFetch(from ? url.replace(from, to) : input, init);
  };
}

if (traceFile) {
  const trace = (line) => appendFileSync(traceFile, `${line}\n`);

  subscribe("fastify.initialization", ({ fastify }) =>
    fastify.addHook("onRoute", ({ method, url }) => {
      for (const verb of [method].flat()) trace(`route ${verb} ${url}`);
    }),
  );

  // Reading a variable that is not set falls through to the prototype, from any copy of the environment.
  for (const name of variables) {
    Object.defineProperty(Object.prototype, name, {
      get: () => trace(`variable ${name}`),
      set(value) {
        Object.defineProperty(this, name, { value, writable: true, enumerable: true, configurable: true });
      },
    });
  }
}
