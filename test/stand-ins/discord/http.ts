import type { IncomingMessage, ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import type { Discord } from "./discord.ts";
import { rateLimited, Refusal } from "./refusal.ts";
import { applicationRoutes } from "./routes/application.ts";
import { guildRoutes } from "./routes/guilds.ts";
import { interactionRoutes } from "./routes/interactions.ts";
import { messageRoutes } from "./routes/messages.ts";
import type { Request } from "./routes/route.ts";
import type { Fault } from "./traffic.ts";

const ROUTES = Object.entries({
  ...interactionRoutes,
  ...messageRoutes,
  ...guildRoutes,
  ...applicationRoutes,
}).map(([name, handle]) => ({
  name,
  handle,
  pattern: new RegExp(`^${name.replace(" ", " /api/v10").replace(/:(\w+)/g, "(?<$1>[^/]+)")}$`),
}));

export const isRoute = (name: string) => ROUTES.some((route) => route.name === name);

export async function serve(discord: Discord, incoming: IncomingMessage, response: ServerResponse) {
  const url = new URL(incoming.url!, "http://discord");
  const path = decodeURIComponent(url.pathname);
  const line = `${incoming.method} ${path}`;
  const route = ROUTES.find(({ pattern }) => pattern.test(line));
  const entry = { route: route?.name ?? line, path, query: Object.fromEntries(url.searchParams) };
  const fault = discord.traffic.arrive(entry.route);

  try {
    const content = await readContent(incoming);
    if (!route) throw new Refusal(404, 0, "404: Not Found");
    if (!(route.name in interactionRoutes)) admit(discord, incoming);
    if (fault.hang) return;
    if (fault.asPage)
      return void response.writeHead(fault.status!, { "content-type": "text/html" }).end("<html>");
    await suffer(fault);

    const params = route.pattern.exec(line)?.groups ?? {};
    const result = route.handle({ discord, params, query: entry.query, ...content });
    const status = result === undefined ? 204 : 200;
    discord.traffic.record({ ...entry, status });
    if (fault.withholdResponse) return;
    if (fault.dropResponse) response.destroy();
    else answer(response, status, result);
  } catch (error) {
    const refusal = error instanceof Refusal ? error : new Refusal(500, 0, String(error));
    discord.traffic.record({
      ...entry,
      status: refusal.status,
      code: refusal.code,
      message: refusal.message,
    });
    refuse(response, refusal);
  }
}

function admit(discord: Discord, { headers }: IncomingMessage): void {
  if (headers.authorization !== `Bot ${discord.token}`) throw new Refusal(401, 0, "401: Unauthorized");
  if (discord.globalLimit) discord.traffic.takeFromGlobalLimit(discord.globalLimit);
}

async function suffer({ latencyMs, status, code = 0, retryAfterMs = 100 }: Fault): Promise<void> {
  if (latencyMs) await sleep(latencyMs, undefined, { ref: false });
  if (status === 429) throw rateLimited(retryAfterMs, false);
  if (status) throw new Refusal(status, code, "Injected fault");
}

async function readContent(incoming: IncomingMessage): Promise<Pick<Request, "body" | "files">> {
  if (incoming.method === "GET") return { body: {}, files: [] };
  const chunks: Buffer[] = [];
  for await (const chunk of incoming) chunks.push(chunk);
  const bytes = Buffer.concat(chunks);
  const type = incoming.headers["content-type"] ?? "";
  if (!type.startsWith("multipart/")) return { body: JSON.parse(bytes.toString() || "{}"), files: [] };

  const content: Pick<Request, "body" | "files"> = { body: {}, files: [] };
  for (const [field, part] of await new Response(bytes, { headers: { "content-type": type } }).formData()) {
    if (typeof part !== "string") {
      const file = { name: part.name, text: await part.text() };
      content.files.push(
        part.name.endsWith(".zip") ? { ...file, bytes: new Uint8Array(await part.arrayBuffer()) } : file,
      );
    } else if (field === "payload_json") content.body = JSON.parse(part);
  }
  return content;
}

function refuse(response: ServerResponse, { status, code, message, retryAfterMs, isGlobal }: Refusal): void {
  if (retryAfterMs === undefined) return answer(response, status, { code, message });
  response.setHeader("retry-after", retryAfterMs / 1000);
  response.setHeader("x-ratelimit-scope", isGlobal ? "global" : "user");
  if (isGlobal) response.setHeader("x-ratelimit-global", "true");
  answer(response, status, { message, retry_after: retryAfterMs / 1000, global: isGlobal });
}

function answer(response: ServerResponse, status: number, body: unknown): void {
  if (body !== undefined) response.setHeader("content-type", "application/json");
  response.writeHead(status).end(JSON.stringify(body));
}
