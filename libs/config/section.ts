import { z } from "zod";
import { Failure } from "../base/failure.ts";
import type { Environment } from "./environment/index.ts";

export interface Section<Settings> {
  readonly variables: readonly string[];
  read(env: Environment): Settings;
}

/**
 * Declares related environment variables and the settings they become. Each schema's description completes
 * the sentence "Set it to …". A wrong value is never echoed, since it may be a secret in the wrong place.
 */
export function defineSection<Shape extends Record<string, z.ZodType>, Settings>(
  shape: Shape,
  toSettings: (values: z.output<z.ZodObject<Shape>>, env: Environment) => Settings,
): Section<Settings> {
  const variables = Object.keys(shape);
  return {
    variables,
    read(env) {
      // `NAME=` in a .env or compose file means "not set".
      const given = Object.fromEntries(variables.map((name) => [name, env[name]?.trim() || undefined]));
      const parsed = z.object(shape).safeParse(given);
      if (parsed.success) return toSettings(parsed.data, env);

      const name = String(parsed.error.issues[0]?.path[0]);
      throw invalidSetting(name, `Set it to ${shape[name]?.description ?? "a valid value"}, or remove it.`);
    },
  };
}

export function invalidSetting(name: string, suggestion: string, problem = "is not valid"): Failure {
  return new Failure({
    kind: "input",
    code: "INVALID_SETTING",
    message: `${name} ${problem}.`,
    suggestion,
    details: { setting: name },
  });
}

export const httpUrl = z.url({ protocol: /^https?$/ }).transform((url) => url.replace(/\/+$/, ""));

const between = (min: number, max: number) => z.coerce.number().int().min(min).max(max);

export const wholeNumber = (min: number, max: number, fallback: number) =>
  between(min, max).default(fallback).describe(`a whole number from ${min} to ${max}`);

export const optionalWholeNumber = (min: number, max: number) =>
  between(min, max).optional().describe(`a whole number from ${min} to ${max}`);
