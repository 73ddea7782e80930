import type { CallToolResult, McpServer } from "@modelcontextprotocol/server";
import { z } from "zod";
import { describeEntry, type Entry } from "../entries.ts";
import { labelOf } from "../search/index.ts";
import type { Shelf } from "../shelf.ts";
import { withContext, withoutBlanks } from "./apply.ts";
import { checkId, refuse } from "./errors.ts";

const annotations = { readOnlyHint: true, openWorldHint: false };
const label = z.string().max(200);

const SEARCH = {
  title: "Search prompts",
  description:
    "Search the catalog's prompts by name, description and text, best match first. Give a result's id to get_prompt for the whole prompt.",
  annotations,
  inputSchema: z.object({
    query: z.string().max(1000).optional().describe("Words to look for. Leave it out to browse."),
    category: label.optional().describe("Only this category, as the categories tool names it"),
    tags: z.array(label).max(50).optional().describe("Only prompts with at least one of these tags"),
    limit: z.int().min(1).max(100).default(20).describe("The most results to give"),
  }),
  outputSchema: z.object({
    total: z.int().describe("How many prompts match, those beyond the limit too"),
    prompts: z.array(
      z.object({
        id: z.string(),
        uri: z.string(),
        name: z.string(),
        description: z.string(),
        category: z.string(),
        tags: z.array(z.string()),
      }),
    ),
  }),
};

const CATEGORIES = {
  title: "List categories",
  description: "List the catalog's categories, with the number of prompts in each.",
  annotations,
  outputSchema: z.object({ categories: z.array(z.object({ name: z.string(), count: z.int() })) }),
};

const GET_PROMPT = {
  title: "Get a prompt",
  description: "Get the text of one of the catalog's prompts, with its variables filled in, ready to follow.",
  annotations,
  inputSchema: z.object({
    id: z.string().describe("The prompt's id, as search gives it"),
    context: z.string().optional().describe("The text to work on"),
    variables: z.record(z.string(), z.unknown()).default({}).describe("Values for the prompt's variables"),
  }),
};

export function offerTools(mcp: McpServer, shelf: Shelf): void {
  mcp.registerTool("search", SEARCH, (request) => search(shelf, request));
  mcp.registerTool("get_prompt", GET_PROMPT, (request) => getPrompt(shelf, request).catch(refuse));
  mcp.registerTool("categories", CATEGORIES, () => {
    const categories = [...countCategories(shelf.entries).values()];
    const lines = categories.map(({ name, count }) => `${name}: ${count}`);
    return { content: asText(lines), structuredContent: { categories } };
  });
}

async function search(
  shelf: Shelf,
  { limit, ...criteria }: z.output<typeof SEARCH.inputSchema>,
): Promise<CallToolResult> {
  const matches = await shelf.search.find(criteria);
  const { category = "" } = criteria;
  if (matches.length === 0 && labelOf(category) && !countCategories(shelf.entries).has(labelOf(category))) {
    return {
      content: asText([`Invalid category: ${category}. The categories tool lists them.`]),
      isError: true,
    };
  }

  const shown = matches.slice(0, limit);
  const lines = shown.map(describeEntry);
  if (matches.length > limit) lines.push("", `These are the first ${limit} of ${matches.length} matches.`);
  const prompts = shown.map(({ id, uri, prompt: { name, description, category, tags } }) => ({
    id,
    uri,
    name,
    description,
    category,
    tags,
  }));
  return { content: asText(lines), structuredContent: { total: matches.length, prompts } };
}

async function getPrompt(
  shelf: Shelf,
  { id, context, variables }: z.output<typeof GET_PROMPT.inputSchema>,
): Promise<CallToolResult> {
  const request = { input: context?.trim() ? context : undefined, variables: withoutBlanks(variables) };
  const { instructions, input, warnings } = await shelf.render(checkId(id.trim()), request);
  const texts = [withContext(instructions, input), ...warnings.map((warning) => `Warning: ${warning}`)];
  return { content: texts.map((text) => ({ type: "text", text })) };
}

/** By label, largest first. Spellings that search takes for one category are counted as one. */
function countCategories(entries: Entry[]) {
  const categories = new Map<string, { name: string; count: number }>();
  for (const { prompt } of entries) {
    const key = labelOf(prompt.category);
    const { name = prompt.category, count = 0 } = categories.get(key) ?? {};
    categories.set(key, { name, count: count + 1 });
  }
  return new Map([...categories].sort(([a, x], [b, y]) => y.count - x.count || (a < b ? -1 : 1)));
}

function asText(lines: string[]): CallToolResult["content"] {
  return [{ type: "text", text: lines.join("\n") || "No prompts found." }];
}
