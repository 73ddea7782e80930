import type { GetPromptResult, McpServer, Prompt as McpPrompt } from "@modelcontextprotocol/server";
import { INPUT_VARIABLE, neededVariables } from "../../../libs/catalog/index.ts";
import { APPLY_ID, type Entry } from "../entries.ts";
import type { Shelf } from "../shelf.ts";
import { APPLY, readApplyArguments, withContext, withoutBlanks } from "./apply.ts";
import { checkId, refuse } from "./errors.ts";
import { pageOf } from "./paging.ts";

export function offerPrompts({ server }: McpServer, shelf: Shelf): void {
  server.registerCapabilities({ prompts: { listChanged: true } });

  server.setRequestHandler("prompts/list", ({ params }) => {
    const { page, nextCursor } = pageOf(shelf.entries, params?.cursor);
    return { prompts: [...(params?.cursor ? [] : [APPLY]), ...page.map(toMcpPrompt)], nextCursor };
  });

  server.setRequestHandler("prompts/get", ({ params }) =>
    getPrompt(shelf, params.name, params.arguments ?? {}).catch(refuse),
  );
}

async function getPrompt(
  shelf: Shelf,
  name: string,
  typed: Record<string, string>,
): Promise<GetPromptResult> {
  const given = withoutBlanks(typed);
  const { id, ...request } = name === APPLY_ID ? readApplyArguments(given) : { id: name, variables: given };
  const { prompt, instructions, input, warnings } = await shelf.render(checkId(id), request);
  // The protocol has no system role.
  const texts = name === APPLY_ID ? [withContext(instructions, input)] : [instructions, input];
  return {
    description: [prompt.description, ...warnings].join("\n"),
    messages: texts.flatMap((text) => (text ? { role: "user", content: { type: "text", text } } : [])),
  };
}

function toMcpPrompt({ command, prompt }: Entry): McpPrompt {
  const { optionalVariables, defaults } = prompt;
  const required = neededVariables(prompt);
  // Some clients take arguments by position, so those that can't be left out come first.
  const names = new Set([...required, INPUT_VARIABLE, ...optionalVariables]);
  const describe = (name: string) => {
    if (name === INPUT_VARIABLE) return "The text to work on";
    return Object.hasOwn(defaults, name) ? `Default: ${JSON.stringify(defaults[name])}` : undefined;
  };
  return {
    name: command,
    title: prompt.name,
    description: prompt.description,
    arguments: [...names].map((name) => ({
      name,
      description: describe(name),
      required: required.includes(name),
    })),
  };
}
