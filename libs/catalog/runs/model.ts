import { Failure } from "../../base/failure.ts";
import { keyVariable, PROVIDER_NAMES, providerOf, PROVIDERS } from "../../base/model-providers.ts";
import { isModelId, modelSection, type ModelSettings, qualifyModel } from "../../config/index.ts";
import type { Environment } from "../../config/environment/index.ts";
import { type Model, type Models, openModels } from "../../models/index.ts";
import type { Prompt } from "../index.ts";
import type { SettingValues } from "../preferences/index.ts";

/** What a dry run prices when no model is set up. */
const EXAMPLE_MODEL = `anthropic/${PROVIDERS.anthropic.defaultModel}`;

/** What the command line asks for. It beats the prompt, which beats the configuration. */
export interface ModelWishes {
  model?: string | undefined;
  intent?: string | undefined;
  temperature?: number | undefined;
  topP?: number | undefined;
  maxTokens?: number | undefined;
  maxDollars: number;
  dryRun?: boolean | undefined;
}

export async function openModelFor(
  prompt: Prompt,
  wishes: ModelWishes,
  { env, values }: { env: Environment; values: SettingValues },
): Promise<{ models: Models; model: Model; warnings: string[] }> {
  const maxTokens = wishes.maxTokens ?? prompt.maxTokens;
  const settings = settingsFor(env, { ...wishes, maxTokens });
  const warnings: string[] = [];

  const byIntent = new Map(Object.entries(values.intent_models ?? {})).get(wishes.intent ?? "");
  if (wishes.intent && !byIntent) warnings.push(`intent_models names no model for "${wishes.intent}".`);
  const asked = wishes.model ?? byIntent ?? prompt.models.find((name) => isServed(name, settings));
  let name = asked ?? values.default_model ?? settings.model;
  if (name === "extractive" && wishes.dryRun) {
    name = settings.model === "extractive" ? EXAMPLE_MODEL : settings.model;
    warnings.push(`${noModel(settings).message} The estimate is for ${name}.`);
  } else if (!asked && prompt.models.length > 0) {
    warnings.push(`The prompt's model, ${prompt.models.join(" or ")}, isn't available, so ${name} is used.`);
  }

  const models = openModels({ settings });
  const choice = await models.choose(
    {
      temperature: wishes.temperature ?? prompt.temperature ?? values.default_temperature ?? undefined,
      topP: wishes.topP,
      reasoningEffort: prompt.reasoningEffort,
      maxTokens,
    },
    name,
  );
  if (choice.model === "extractive") throw noModel(settings);
  if (choice.model.contextTokens < (prompt.minContextWindow ?? 0))
    throw contextTooSmall(prompt, choice.model);
  return {
    models,
    model: choice.model,
    warnings: [...warnings, ...choice.warnings, ...(choice.priceWarning ? [choice.priceWarning] : [])],
  };
}

/** Whoever runs the command pays for it, so their own limits replace those that protect the bot's operator. */
function settingsFor(env: Environment, { maxTokens = 0, maxDollars }: ModelWishes): ModelSettings {
  // GUILDBRIEF_MODEL arrives as default_model, and mustn't ask for its key when another model is chosen.
  const settings = modelSection.read({ ...env, GUILDBRIEF_MODEL: undefined });
  const cap = { ...settings.budgets.request, usd: maxDollars };
  return {
    ...settings,
    maxOutputTokens: Math.max(settings.maxOutputTokens, maxTokens),
    budgets: { request: cap, guild: cap, overall: cap },
  };
}

function isServed(name: string, { providers }: ModelSettings): boolean {
  const id = qualifyModel(name);
  const provider = providerOf(id);
  return provider !== undefined && isModelId(id) && providers[provider] !== undefined;
}

function contextTooSmall({ key, minContextWindow }: Prompt, { id, contextTokens }: Model): Failure {
  return new Failure({
    kind: "policy",
    code: "CONTEXT_TOO_SMALL",
    message: `The prompt "${key}" has a min_context_window of ${minContextWindow} tokens, and ${id} has ${contextTokens}.`,
    suggestion: "Choose a larger model with --model, or set GUILDBRIEF_CONTEXT_TOKENS if this one has more.",
    details: { min_context_window: minContextWindow, context_tokens: contextTokens },
  });
}

function noModel({ model }: ModelSettings): Failure {
  const hasKey = model !== "extractive";
  return new Failure({
    kind: "provider",
    code: "NO_MODEL",
    message: hasKey
      ? "The extractive engine is chosen, and it can't follow a prompt."
      : "No language model is set up, and the extractive engine can't follow a prompt.",
    suggestion: hasKey
      ? `Give --model ${model}, or change default_model or GUILDBRIEF_MODEL.`
      : `Set ${PROVIDER_NAMES.map(keyVariable).join(" or ")}; for a local server, set OPENAI_BASE_URL and give --model openai/ID.`,
  });
}
