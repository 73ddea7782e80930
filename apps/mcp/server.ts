import { McpServer } from "@modelcontextprotocol/server";
import { packageVersion } from "../../libs/base/installation.ts";
import { offerCompletions } from "./features/completions.ts";
import { offerPrompts } from "./features/prompts.ts";
import { offerResources } from "./features/resources.ts";
import { offerTools } from "./features/tools.ts";
import type { Shelf } from "./shelf.ts";

export const MAX_MESSAGE_BYTES = 4 * 2 ** 20;

const INSTRUCTIONS =
  "A catalog of reusable prompts. Find one with the search tool, then call get_prompt, read its prompt:// resource, or get the prompt of that id with its arguments.";

/**
 * One connection's server, for any revision of the protocol. HTTP makes one for each request, so prompts and
 * resources are looked up on the shelf rather than registered one by one.
 */
export function createServer(shelf: Shelf): McpServer {
  const mcp = new McpServer(
    { name: "guildbrief", version: packageVersion() },
    { instructions: INSTRUCTIONS, capabilities: { tools: { listChanged: false } } },
  );
  for (const offer of [offerTools, offerPrompts, offerResources, offerCompletions]) offer(mcp, shelf);
  return mcp;
}

export function announceChange({ server }: McpServer): void {
  // A client that has just left needs no news.
  void Promise.allSettled([server.sendPromptListChanged(), server.sendResourceListChanged()]);
}
