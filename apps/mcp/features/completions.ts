import type { McpServer } from "@modelcontextprotocol/server";
import { APPLY_ID } from "../entries.ts";
import type { Shelf } from "../shelf.ts";
import { TEMPLATE } from "./resources.ts";

/** The protocol's limit. */
const MAX_VALUES = 100;

/** Completes a prompt's id, wherever one is asked for. */
export function offerCompletions({ server }: McpServer, shelf: Shelf): void {
  server.registerCapabilities({ completions: {} });

  server.setRequestHandler("completion/complete", ({ params: { ref, argument } }) => {
    const wantsId =
      ref.type === "ref/prompt"
        ? ref.name === APPLY_ID && argument.name === "promptId"
        : ref.uri === TEMPLATE.uriTemplate;
    const typed = argument.value.toLowerCase();
    const ids = wantsId
      ? shelf.entries.map(({ id }) => id).filter((id) => id.toLowerCase().includes(typed))
      : [];
    return {
      completion: { values: ids.slice(0, MAX_VALUES), total: ids.length, hasMore: ids.length > MAX_VALUES },
    };
  });
}
