import { builtInTemplate } from "./built-in/index.ts";
import type { PromptContext, Variables } from "./context.ts";
import type { PromptSettings } from "./prompt/draft.ts";
import type { PromptFile } from "./prompt/prompt-files.ts";
import type { Template } from "./prompt/template.ts";
import { TASK_ROUTES } from "./routes/conventional.ts";
import { matchRoute, type Slot } from "./routes/route.ts";
import { valuesOf } from "./routes/values.ts";
import type { Routing, Snapshot } from "./snapshot.ts";

export interface ChosenPrompt {
  source: "repository" | "built-in";
  path: string | null;
  /** Set when the file is the parent's. */
  inherited?: true;
  /** As the file's front matter or metadata gives it. */
  version?: string;
  template: Template;
}

export interface Resolution {
  system: ChosenPrompt;
  user: ChosenPrompt;
  /** Where both files set something, the system prompt's value. */
  settings: PromptSettings;
  context: PromptContext;
  /** For the variables that the context has no value for. */
  defaults?: Variables;
}

type Choice = Partial<Record<Slot, PromptFile>>;

/** Picks the system and user prompts for a context. With no snapshot, they are the built-in ones. */
export function resolvePrompts(snapshot: Snapshot | undefined, context: PromptContext): Resolution {
  const { system, user } = snapshot ? choose(snapshot.routing, context) : {};
  return {
    system: chosenPrompt("system", system, context),
    user: chosenPrompt("user", user, context),
    settings: { ...user?.prompt?.settings, ...system?.prompt?.settings },
    context,
    defaults: snapshot?.defaults,
  };
}

function chosenPrompt(slot: Slot, file: PromptFile | undefined, context: PromptContext): ChosenPrompt {
  if (!file?.prompt) return { source: "built-in", path: null, template: builtInTemplate(slot, context) };
  const { version, template } = file.prompt;
  return {
    source: "repository",
    path: file.path,
    inherited: file.inherited || undefined,
    version,
    // A file with settings and no text keeps the built-in text.
    template: template.length > 0 ? template : builtInTemplate(slot, context),
  };
}

function choose({ usable, files }: Routing, context: PromptContext): Choice {
  const values = valuesOf(context);
  if (context.task) return { system: matchRoute(TASK_ROUTES[context.task], values, files) };
  const choice: Choice = { system: undefined, user: undefined };
  for (const route of usable) choice[route.slot] ??= matchRoute(route, values, files);
  return choice;
}
