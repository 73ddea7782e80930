import { Agent, Pool, ProxyAgent, setGlobalDispatcher } from "undici";
import type { Environment } from "../../../libs/config/environment/index.ts";

/** Sends this process's https requests through `proxy`. `fetch` and discord.js both use undici's dispatcher. */
export function useProxy(proxy: string, env: Environment): void {
  const exempt = env.no_proxy ?? env.NO_PROXY ?? "";
  setGlobalDispatcher(
    new Agent({
      factory: (origin, options) =>
        goesDirect(new URL(origin), exempt) ? new Pool(origin, options) : new ProxyAgent(proxy),
    }),
  );
}

/** NO_PROXY lists hosts, each with its subdomains and perhaps a port, or is `*`. */
export function goesDirect({ protocol, hostname, port }: URL, exempt: string): boolean {
  if (protocol !== "https:") return true;
  const names = [hostname, hostname.replace(/^\[(.*)\]$/, "$1"), `${hostname}:${port || 443}`];
  const entries = exempt.toLowerCase().split(/[\s,]+/);
  return entries
    .map((entry) => entry.replace(/^\*?\./, ""))
    .some((entry) => entry === "*" || (entry && names.some((name) => `.${name}`.endsWith(`.${entry}`))));
}
