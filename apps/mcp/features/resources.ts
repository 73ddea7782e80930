import { unescape } from "node:querystring";
import { type McpServer, ResourceNotFoundError } from "@modelcontextprotocol/server";
import { describeEntry, type Entry, LIST_ID, SCHEME } from "../entries.ts";
import type { Shelf } from "../shelf.ts";
import { checkId, refuse } from "./errors.ts";
import { pageOf } from "./paging.ts";

const mimeType = "text/markdown";

const LIST = { uri: SCHEME + LIST_ID, name: LIST_ID, description: "Every prompt in the catalog", mimeType };

export const TEMPLATE = {
  uriTemplate: `${SCHEME}{id}`,
  name: "prompt",
  description: "One prompt's file, as it is written",
  mimeType,
};

export function offerResources({ server }: McpServer, shelf: Shelf): void {
  server.registerCapabilities({ resources: { listChanged: true } });

  server.setRequestHandler("resources/templates/list", () => ({ resourceTemplates: [TEMPLATE] }));

  server.setRequestHandler("resources/list", ({ params }) => {
    const { page, nextCursor } = pageOf(shelf.entries, params?.cursor);
    return { resources: [...(params?.cursor ? [] : [LIST]), ...page.map(toResource)], nextCursor };
  });

  server.setRequestHandler("resources/read", async ({ params: { uri } }) => ({
    contents: [{ uri, mimeType, text: await read(uri, shelf) }],
  }));
}

async function read(uri: string, shelf: Shelf): Promise<string> {
  if (!uri.startsWith(SCHEME))
    throw new ResourceNotFoundError(uri, `Every resource's URI starts with ${SCHEME}.`);
  // Some clients end a bare authority with a slash. Unlike decodeURIComponent, unescape forgives a stray %.
  const id = checkId(unescape(uri.slice(SCHEME.length)).replace(/\/$/, ""));
  if (id === LIST_ID) return `# Available Prompts\n\n${shelf.entries.map(describeEntry).join("\n")}\n`;
  const prompt = await shelf.find(id).catch((error: unknown) => refuse(error, uri));
  return prompt.text();
}

function toResource({ id, uri, prompt }: Entry) {
  return { uri, name: id, title: prompt.name, description: prompt.description, mimeType };
}
