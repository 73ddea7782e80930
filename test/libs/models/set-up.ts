import { afterAll, afterEach, beforeAll, onTestFinished } from "vitest";
import { modelSection } from "../../../libs/config/index.ts";
import {
  type CachedAnswer,
  type Model,
  openModels,
  type PromptSettings,
} from "../../../libs/models/index.ts";
import { type ModelStandIn, startModel } from "../../stand-ins/model/index.ts";
import { isolatedEnv } from "../../support/environment.ts";

type Extras = Omit<Parameters<typeof openModels>[0], "settings"> & { prompt?: PromptSettings };

/** A stand-in for the whole file, reset after each test. */
export function sharedStandIn(): () => ModelStandIn {
  let standIn: ModelStandIn;
  beforeAll(async () => void (standIn = await startModel()));
  afterEach(() => standIn.reset());
  afterAll(() => standIn.close());
  return () => standIn;
}

export async function ownStandIn(options: Parameters<typeof startModel>[0]) {
  const standIn = await startModel(options);
  onTestFinished(() => standIn.close());
  return standIn;
}

export const settingsFrom = (env: Record<string, string | undefined>) =>
  modelSection.read({ ...isolatedEnv(""), ...env });

export async function open(env: Record<string, string | undefined>, { prompt, ...extras }: Extras = {}) {
  const models = openModels({ settings: settingsFrom(env), ...extras });
  onTestFinished(() => models.close());
  const choice = await models.choose(prompt);
  const model = choice.model as Model;
  const request = (user = "[m1] 09:00 Ada: Ship it on Friday") => ({ model, system: "Summarize.", user });
  return { ...choice, models, model, request };
}

export function mapCache() {
  const answers = new Map<string, CachedAnswer>();
  return {
    answers,
    get: async (fingerprint: string) => answers.get(fingerprint),
    set: async (fingerprint: string, answer: CachedAnswer) => void answers.set(fingerprint, answer),
  };
}

/** A price at which input is free and each call's worst case is one cent: 100 tokens at $100 a million. */
export const CENT_A_CALL = {
  GUILDBRIEF_MODEL_PRICES: "claude-haiku-5-5=0/100",
  GUILDBRIEF_MAX_OUTPUT_TOKENS: "100",
};

/** An answer that uses all 100 of those tokens. */
export const FULL_ANSWER = "word".repeat(100);

export const outcomeOf = (call: Promise<unknown>) =>
  call.then(
    () => "answered",
    (error) => (error.name === "Failure" ? error.code : error.name),
  );
