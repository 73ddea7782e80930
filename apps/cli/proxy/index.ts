import { PROVIDER_NAMES, urlVariable } from "../../../libs/base/model-providers.ts";
import type { Environment } from "../../../libs/config/environment/index.ts";

const PROXY_VARIABLE = /^(https?|all)_proxy$/i;

function proxyOf(env: Environment): string | undefined {
  const typed = env.https_proxy || env.HTTPS_PROXY || "";
  const url = typed.includes("://") ? typed : `http://${typed}`;
  return /^https?:/i.test(url) && URL.canParse(url) ? url : undefined;
}

/** Has `fetch` honour HTTPS_PROXY. That takes a library, which is loaded only if a request is made. */
export function proxyWhenNeeded(env: Environment): void {
  const proxy = proxyOf(env);
  if (!proxy) return;
  const { fetch } = globalThis;
  let ready: Promise<void> | undefined;
  globalThis.fetch = async (...request) => {
    await (ready ??= import("./dispatcher.ts").then(({ useProxy }) => useProxy(proxy, env)));
    return fetch(...request);
  };
}

/** For commands that use discord.js, which doesn't call `fetch`. */
export async function proxyNow(env: Environment): Promise<void> {
  const proxy = proxyOf(env);
  if (proxy) (await import("./dispatcher.ts")).useProxy(proxy, env);
}

/** What the bot reaches without the operator's proxy, though NO_PROXY doesn't ask for that. */
export function proxyWarnings(env: Environment): string[] {
  if (!proxyOf(env)) {
    const other = Object.keys(env).find((name) => PROXY_VARIABLE.test(name) && env[name]);
    return other
      ? [
          `${other} is not used for Discord, GitHub or the model. To use a proxy, set HTTPS_PROXY to an address such as http://proxy.example.com:3128.`,
        ]
      : [];
  }
  const addresses = ["DISCORD_API_URL", "GITHUB_API_URL", ...PROVIDER_NAMES.map(urlVariable)];
  const plain = addresses.filter((name) => env[name]?.startsWith("http:"));
  return [
    "HTTPS_PROXY is not used for Discord's gateway, a WebSocket, so the gateway role needs a direct way out." +
      (plain.length > 0 ? ` Nor is it used for plain http, as in ${plain.join(", ")}.` : ""),
  ];
}
