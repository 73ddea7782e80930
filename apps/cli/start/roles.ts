import { Failure } from "../../../libs/base/failure.ts";
import type { Running, Services } from "../../../libs/cluster/runtime/index.ts";

/** In starting order, so that requests are taken only once they can be served. They stop in reverse. */
export const ROLES = ["console", "fetcher", "resolver", "gateway"] as const;
export type Role = (typeof ROLES)[number];

type Starter = (services: Services, announce: (message: string) => void) => Promise<Running>;

/** A process loads only the roles it runs. The console is not here, because every process has part of it. */
export const starters: Record<Exclude<Role, "console">, Starter> = {
  fetcher: async (services) => (await import("../../fetcher/index.ts")).startFetcher(services),
  resolver: async (services) => (await import("../../resolver/index.ts")).startResolver(services),
  async gateway(services, announce) {
    const gateway = await (await import("../../gateway/index.ts")).startGateway(services);
    const { name, inviteUrl } = gateway.application;
    announce(`${name} is online. Invite it to a server with this link:\n${inviteUrl}`);
    return gateway;
  },
};

/** Reads `--role`, which may be repeated and may hold several names. */
export function parseRoles(values: string[] | undefined): Role[] {
  if (!values) return [...ROLES];
  const names = values.flatMap((value) => value.split(",")).map((name) => name.trim().toLowerCase());
  const unknown = names.find((name) => !ROLES.some((role) => role === name));
  if (unknown === undefined) return ROLES.filter((role) => names.includes(role));
  throw new Failure({
    kind: "input",
    code: "UNKNOWN_ROLE",
    message: `There is no role named "${unknown}".`,
    suggestion: `Choose from ${ROLES.join(", ")}, with commas between.`,
  });
}
