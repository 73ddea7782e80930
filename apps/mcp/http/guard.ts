import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { BlockList, isIP, isIPv6 } from "node:net";
import {
  localhostAllowedHostnames,
  validateHostHeader,
  validateOriginHeader,
} from "@modelcontextprotocol/server";
import { Failure } from "../../../libs/base/failure.ts";

export interface Exposure {
  /** The address to listen on. */
  host: string;
  /** Other names by which clients reach the server, such as a proxy's. */
  allowedHosts: string[];
  token: string | undefined;
}

export interface Refusal {
  status: number;
  message: string;
}

/** Refuses to serve other machines without a token. */
export function checkExposure({ host, allowedHosts, token }: Exposure): void {
  const exposed = [host, ...allowedHosts].find((name) => !isLoopback(name));
  if (token || exposed === undefined) return;
  throw new Failure({
    kind: "input",
    code: "TOKEN_REQUIRED",
    message: `Other machines could reach the prompts at "${exposed}", and no token is set.`,
    suggestion: 'Set GUILDBRIEF_MCP_TOKEN, for example to the output of "openssl rand -hex 32".',
  });
}

/** Any web page can send requests to this machine, even under its own name by rebinding that in DNS. */
export function createGuard({ host, allowedHosts, token }: Exposure) {
  const names = [...localhostAllowedHostnames(), ...[host, ...allowedHosts].map(asInUrl)];

  return ({ headers }: IncomingMessage): Refusal | undefined => {
    const named = validateHostHeader(headers.host, names);
    // A server on every interface has many addresses, and an address can't be rebound.
    const isOwnAddress = !isLoopback(host) && isIP(named.hostname?.replaceAll(/[[\]]/g, "") ?? "") !== 0;
    if (!named.ok && !isOwnAddress) {
      return {
        status: 403,
        message: `${named.message}. If that name is this server's, give it to --allow-host.`,
      };
    }
    const origin = validateOriginHeader(headers.origin, names);
    if (!origin.ok) return { status: 403, message: `${origin.message}. Other sites' pages are refused.` };

    const given = /^Bearer +(\S+)$/i.exec(headers.authorization ?? "")?.[1] ?? "";
    if (!token || timingSafeEqual(digest(given), digest(token))) return undefined;
    return { status: 401, message: 'Send the server\'s token in the header "Authorization: Bearer TOKEN".' };
  };
}

export function asInUrl(host: string): string {
  return isIPv6(host) ? `[${host}]` : host.toLowerCase();
}

function isLoopback(host: string): boolean {
  const loopback = new BlockList();
  loopback.addSubnet("127.0.0.0", 8);
  loopback.addAddress("::1", "ipv6");
  return host.toLowerCase() === "localhost" || loopback.check(host, isIPv6(host) ? "ipv6" : "ipv4");
}

/** Equal lengths, so that not even the token's length shows in the time taken. */
function digest(text: string): Buffer {
  return createHash("sha256").update(text).digest();
}
