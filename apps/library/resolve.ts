import {
  type PromptContext,
  type PromptValues,
  renderPrompts,
  resolvePrompts,
  type Snapshot,
} from "../../libs/prompts/index.ts";

export interface Prompt {
  source: "repository" | "built-in";
  /** The file it came from, or null when it is built in. */
  path: string | null;
  text: string;
}

export interface ResolvedPrompts {
  system: Prompt;
  user: Prompt;
  /** What the files ask for. They may be a stranger's, so check these before you use them. */
  settings: {
    model?: string;
    temperature?: number;
    maxTokens?: number;
    reasoningEffort?: string;
    verify?: boolean;
  };
}

export function resolve(snapshot: Snapshot, context: PromptContext, values: PromptValues): ResolvedPrompts {
  const resolution = resolvePrompts(snapshot, context);
  const { system, user, settings } = resolution;
  const texts = renderPrompts(resolution, values);
  return {
    system: { source: system.source, path: system.path, text: texts.system },
    user: { source: user.source, path: user.path, text: texts.user },
    settings,
  };
}
