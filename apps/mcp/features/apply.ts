import type { Prompt as McpPrompt } from "@modelcontextprotocol/server";
import { z } from "zod";
import { APPLY_ID } from "../entries.ts";
import { invalidParams } from "./errors.ts";

export const APPLY: McpPrompt = {
  name: APPLY_ID,
  title: "Apply a prompt",
  description: "Apply any prompt of the catalog, with optional context",
  arguments: [
    { name: "promptId", description: "The prompt's id, as search gives it", required: true },
    { name: "context", description: "The text to work on", required: false },
    { name: "variables", description: "The prompt's variables, as a JSON object", required: false },
  ],
};

export function readApplyArguments({ promptId, context, variables = "{}" }: Record<string, string>) {
  if (!promptId) throw invalidParams("apply needs a promptId. Find one with the search tool.");
  return { id: promptId.trim(), input: context, variables: readVariables(variables) };
}

/** Clients send a field that was left blank as "", which must not beat a default. */
export function withoutBlanks<Value>(fields: Record<string, Value>): Record<string, Value> {
  return Object.fromEntries(
    Object.entries(fields).filter(([, value]) => typeof value !== "string" || value.trim()),
  );
}

export function withContext(instructions: string, context: string | undefined): string {
  if (context === undefined) return instructions;
  // Longer than any run of backticks within, so that the context can't end its own block.
  const longest = (context.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${instructions}\n\n---\n**Context:**\n${fence}\n${context}\n${fence}`;
}

function readVariables(json: string): Record<string, unknown> {
  try {
    return z.record(z.string(), z.unknown()).parse(JSON.parse(json));
  } catch {
    throw invalidParams('"variables" is not a JSON object. Write it like {"target_lang": "French"}.');
  }
}
