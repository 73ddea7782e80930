import {
  keyVariable,
  PROVIDER_NAMES,
  type ProviderName,
  providerOf,
  PROVIDERS,
  urlVariable,
} from "../../../libs/base/model-providers.ts";
import type { Environment } from "../../../libs/config/environment/index.ts";
import { qualifyModel } from "../../../libs/config/index.ts";
import { checks } from "../doctor/checks.ts";
import type { Dialog } from "./dialog.ts";
import type { Settings } from "./dotenv-file.ts";

const CHOICES = [
  ...PROVIDER_NAMES.map((provider) => ({
    provider,
    label: `${PROVIDERS[provider].vendor}, with an API key`,
    ask: askForKey,
  })),
  ...PROVIDER_NAMES.filter((provider) => PROVIDERS[provider].compatibleServer).map((provider) => ({
    provider,
    label: "A local model, or another compatible server: Ollama, llama.cpp, vLLM, OpenRouter",
    ask: askForServer,
  })),
];

/** Asks until a model passes its check, which costs nothing, or the operator skips. Returns what to save. */
export async function chooseModel(dialog: Dialog, env: Environment): Promise<Settings> {
  dialog.heading("Step 2 of 3: a model (optional)");
  dialog.say("Prompts need a model. Without one, the offline engine quotes the chat, free of charge.");
  dialog.say(CHOICES.map(({ label }, index) => `  ${index + 1}. ${label}`).join("\n"));
  const hasModel = env.GUILDBRIEF_MODEL || PROVIDER_NAMES.some((provider) => env[keyVariable(provider)]);

  for (;;) {
    const number = await dialog.ask(
      `Type a number, or press Enter ${hasModel ? "to keep what is set" : "for none"}`,
    );
    if (!number) return {};
    const choice = CHOICES[Number(number) - 1];
    const settings = await choice?.ask(dialog, env, choice.provider);
    if (!settings) continue;
    try {
      const { summary, warnings } = await checks.model({ ...env, ...settings });
      dialog.say(summary);
      for (const warning of warnings) dialog.warn(warning);
      return settings;
    } catch (error) {
      dialog.report(error);
    }
  }
}

async function askForKey(
  dialog: Dialog,
  env: Environment,
  provider: ProviderName,
): Promise<Settings | undefined> {
  const { vendor, defaultModel } = PROVIDERS[provider];
  const address = urlVariable(provider);
  if (env[address]) dialog.say(`${address} is set, so the key goes to ${URL.parse(env[address])?.host}.`);
  const key = await dialog.askSecret(`Paste the ${vendor} key`);
  if (!key) return undefined;

  const withKey = PROVIDER_NAMES.find((each) => each === provider || env[keyVariable(each)]);
  const inUse = env.GUILDBRIEF_MODEL ? providerOf(qualifyModel(env.GUILDBRIEF_MODEL)) : withKey;
  const model = inUse !== provider && { GUILDBRIEF_MODEL: `${provider}/${defaultModel}` };
  return { [keyVariable(provider)]: key, ...model };
}

async function askForServer(
  dialog: Dialog,
  env: Environment,
  provider: ProviderName,
): Promise<Settings | undefined> {
  const usual = env[urlVariable(provider)] || PROVIDERS[provider].compatibleServer || "";
  const address = (await dialog.ask(`Its address, or Enter for ${usual}`)) || usual;
  const name = await dialog.ask("The model's name there, such as llama3.3");
  if (!name) return undefined;
  const variable = keyVariable(provider);
  const key = await dialog.askSecret(
    `Its key, or Enter ${env[variable] ? `to send it ${variable}` : "for none"}`,
  );
  return {
    [urlVariable(provider)]: address,
    GUILDBRIEF_MODEL: `${provider}/${name}`,
    ...(key && { [variable]: key }),
  };
}
