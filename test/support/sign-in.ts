import type { Member } from "../stand-ins/discord/index.ts";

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
