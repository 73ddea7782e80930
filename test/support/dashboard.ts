import { afterAll, beforeAll } from "vitest";
import { startConsole } from "../../apps/console/index.ts";
import type { Member } from "../stand-ins/discord/index.ts";
import { useBot } from "../libs/bot/support.ts";
import type { Bot } from "./bot.ts";

export function startConsoleOn(services: Bot["services"]) {
  return startConsole(services, { phase: "running", roles: ["console"], running: new Map() });
}

/** One bot for the file, and a console in a process of its own that has no Discord token. */
export function useDashboard() {
  const env = { GUILDBRIEF_PORT: "0", GUILDBRIEF_PUBLIC_PORT: "0" };
  const bot = useBot({ env });
  const server = {} as Awaited<ReturnType<typeof startConsole>>;
  beforeAll(async () => {
    Object.assign(
      server,
      await startConsoleOn(await bot.stores.connect({ ...bot.env, DISCORD_TOKEN: undefined })),
    );
  });
  afterAll(() => server.stop());
  return { bot, server };
}

export async function linkFor(member: Member): Promise<string> {
  return /http\S+/.exec((await member.run("prompt dashboard").reply()).content)![0];
}

export function post(url: string, body: unknown, headers: Record<string, string> = {}) {
  return fetch(url, {
    method: "POST",
    headers: { origin: new URL(url).origin, "content-type": "application/json", ...headers },
    body: JSON.stringify(body),
  });
}

export const useLink = (link: string) =>
  post(`${link.split("#")[0]}/session`, { token: link.split("/").at(-1) });

/** What a browser does, without one. */
export async function signIn(member: Member) {
  const link = await linkFor(member);
  const cookie = (await useLink(link)).headers.get("set-cookie")!.split(";")[0]!;
  const send = (name: string, input: unknown = {}, { guildId = member.guild.id, headers = {} } = {}) =>
    post(`${link.split("#")[0]}/api/${guildId}/${name}`, input, { cookie, ...headers });
  return {
    cookie,
    send,
    call: async (name: string, input?: unknown) => {
      const response = await send(name, input);
      const { result, message } = (await response.json()) as any;
      if (!response.ok) throw new Error(message);
      return result;
    },
  };
}
