import { createInterface } from "node:readline";
import { Failure } from "../../libs/base/failure.ts";
import { providerOf } from "../../libs/base/model-providers.ts";
import { type Environment, loadEnvironment } from "../../libs/config/environment/index.ts";
import { modelSection } from "../../libs/config/index.ts";
import { narrate } from "./screen.ts";

const MAX_USD = 1;

/** The settings of the user's own model, if they have one and say yes. Only a person at a terminal can say so. */
export async function offerModel(): Promise<Environment | undefined> {
  const own = findModel();
  if (!own) return undefined;
  if (!process.stdin.isTTY || !process.stdout.isTTY) {
    narrate(`${own.model} is set up here, and won't be used. Run the demo in a terminal to be offered it.`);
    return undefined;
  }

  narrate(
    `${own.model} is set up here. The demo can send its invented chat to ${own.host} about five times, ` +
      `at your expense: at most $${own.maxUsd}, if the model's price is known.`,
  );
  const lines = createInterface({ input: process.stdin, terminal: false });
  process.stdout.write("Use it? [y/N] ");
  const answer = await lines[Symbol.asyncIterator]().next();
  lines.close();
  return !answer.done && /^y(es)?$/i.test(answer.value.trim()) ? own.settings : undefined;
}

function findModel() {
  try {
    const { env } = loadEnvironment(process.cwd());
    const { model, providers, budgets } = modelSection.read(env);
    const provider = providerOf(model);
    const connection = provider && providers[provider];
    if (!connection) return undefined;

    const maxUsd = Math.min(MAX_USD, budgets.overall.usd);
    const names = [...modelSection.variables, "HTTPS_PROXY", "NO_PROXY", "https_proxy", "no_proxy"];
    const settings = {
      ...Object.fromEntries(names.map((name) => [name, env[name]])),
      GUILDBRIEF_DAILY_BUDGET_USD: String(maxUsd),
    };
    return { model, host: new URL(connection.baseUrl).host, maxUsd, settings };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    narrate(`No model can be offered. ${error.explanation}`);
    return undefined;
  }
}
