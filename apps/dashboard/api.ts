import type { z } from "zod";
import type { Admin } from "../../libs/bot/dashboard/index.ts";
import type { Endpoints } from "../console/dashboard/endpoints.ts";

export type View = Admin["view"];
export type Name = keyof Endpoints;
export type Input<N extends Name> = z.input<Endpoints[N]["input"]>;
/** A `Date` in it arrives as text. */
export type Output<N extends Name> = Awaited<ReturnType<Endpoints[N]["run"]>>;

const POLL_MS = 600;
const JOB_MS = 5 * 60_000;

class ApiError extends Error {
  readonly code: string;

  constructor({ code, message }: { code: string; message: string }) {
    super(message);
    this.code = code;
  }
}

export const isSignedOut = (error: unknown) => error instanceof ApiError && error.code === "SIGNED_OUT";
export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

async function request<Body>(method: string, path: string, input?: object): Promise<Body> {
  const sent = input && { headers: { "content-type": "application/json" }, body: JSON.stringify(input) };
  let response: Response;
  let body: unknown;
  try {
    response = await fetch(`dashboard/${path}`, { method, ...sent });
    body = await response.json();
  } catch {
    throw new ApiError({
      code: "OFFLINE",
      message: "The bot can't be reached. Check your connection, and try again.",
    });
  }
  if (!response.ok) throw new ApiError(body as ApiError);
  return body as Body;
}

export const readSession = () => request<View>("GET", "session");
export const signIn = (token: string) => request("POST", "session", { token });
export const signOut = () => request("DELETE", "session");

export type Api = ReturnType<typeof apiFor>;

export function apiFor(guildId: string) {
  async function call<N extends Name>(name: N, input: Input<N>): Promise<Output<N>> {
    return (await request<{ result: Output<N> }>("POST", `api/${guildId}/${name}`, input)).result;
  }

  async function waitFor<N extends "notice" | "trial-result">(name: N, job: Input<N>) {
    for (const deadline = Date.now() + JOB_MS; Date.now() < deadline;) {
      const result = await call(name, job);
      if (result) return result;
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
    throw new Error("The bot hasn't answered in five minutes. Try again later.");
  }

  return { call, waitFor };
}
