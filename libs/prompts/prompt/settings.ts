import { REASONING_EFFORTS } from "../../base/reasoning-effort.ts";
import { closest } from "../../base/text/index.ts";
import { quote, type Report } from "../problem.ts";
import type { PromptSettings } from "./draft.ts";

export const METADATA_KEYS = ["description", "version", "author"];
export const SETTING_KEYS = ["model", "temperature", "max_tokens", "reasoning_effort", "verify"];

/** A YAML map whose scalars are all strings. */
export interface Fields {
  data: Record<string, unknown>;
  lineOf: (key: string) => number;
}

/** A setting that makes no sense is a warning and is left out: the prompt's text is still worth having. */
export function readSettings({ data, lineOf }: Fields, report: Report): PromptSettings {
  function read(key: string, isValid: (text: string) => boolean, expected: string): string | undefined {
    const value = data[key];
    if (value === undefined || (typeof value === "string" && isValid(value))) return value;
    report.warn({
      line: lineOf(key),
      message: `The value of ${key} can't be used, so it is ignored.`,
      suggestion: `Write ${expected}.`,
    });
    return undefined;
  }

  const model = read("model", isModelName, "a model's id with no spaces, as in anthropic/ID or openai/ID");
  const temperature = read("temperature", isTemperature, "a number from 0 to 2");
  const maxTokens = read("max_tokens", isTokenCount, "a whole number, such as 1000");
  const reasoningEffort = asEffort(
    read("reasoning_effort", isEffort, `one of ${REASONING_EFFORTS.join(", ")}`),
  );
  const verify = read("verify", isBoolean, "true or false");
  return {
    ...(model && { model }),
    ...(temperature && { temperature: Number(temperature) }),
    ...(maxTokens && { maxTokens: Number(maxTokens) }),
    ...(reasoningEffort && { reasoningEffort }),
    ...(verify && { verify: /^(?:true|yes|on)$/i.test(verify) }),
  };
}

export function readVersion({ version }: Record<string, unknown>): string | undefined {
  return typeof version === "string" ? version.slice(0, 40) || undefined : undefined;
}

/** Other tools keep their own keys in the same place, so only what looks like a slip is reported. */
export function warnOfMisspeltKeys({ data, lineOf }: Fields, known: string[], report: Report): void {
  for (const key of Object.keys(data)) {
    const meant = known.includes(key) ? undefined : closest(key, known);
    if (!meant) continue;
    report.warn({
      line: lineOf(key),
      message: `The key ${quote(key)} is unknown, so it is ignored.`,
      suggestion: `Did you mean ${meant}?`,
    });
  }
}

const isBoolean = (text: string) => /^(?:true|false|yes|no|on|off)$/i.test(text);
const isModelName = (text: string) => /^[\w.:/@+-]{1,200}$/.test(text);
const isTemperature = (text: string) => text.trim() !== "" && Number(text) >= 0 && Number(text) <= 2;
const asEffort = (text: string | undefined) => REASONING_EFFORTS.find((effort) => effort === text);
const isEffort = (text: string) => asEffort(text) !== undefined;
const isTokenCount = (text: string) => /^[1-9]\d{0,8}$/.test(text);
