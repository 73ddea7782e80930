import { Failure } from "../../base/failure.ts";
import type { Answer, AnswerCache, Models, RequestBudget } from "../../models/index.ts";
import type { Contract, Verdict } from "../index.ts";
import type { Call } from "./task.ts";

export interface Asking {
  models: Models;
  /** Each answer is kept here, so that a run that stops resumes where it was. */
  cache: AnswerCache | undefined;
  budget: RequestBudget;
  signal?: AbortSignal | undefined;
  /** Gets the answer as it is written. With it, the sections are run one at a time. */
  onText?: ((text: string) => void) | undefined;
}

export type Reply = Call & { text: string; json?: unknown; answer: Answer };

/** Makes one call, and refuses an answer that is empty or breaks the contract. Such an answer is no checkpoint. */
export async function ask(call: Call, contract: Contract | undefined, asking: Asking): Promise<Reply> {
  const { models, budget, signal, onText } = asking;
  const cache = contract && asking.cache ? keepingOnlyValid(asking.cache, contract) : asking.cache;
  const accept = (text: string) => text.trim() !== "";
  const answer = await models.complete(call.request, { cache, budget, signal, onText, accept });

  const verdict = await contract?.check(answer.text);
  if (verdict?.ok) return { ...call, answer, text: verdict.text, json: verdict.value };
  if (verdict) throw brokenContract(verdict, answer);
  if (accept(answer.text)) return { ...call, answer, text: answer.text.replace(/^\n+/, "").trimEnd() };
  throw new Failure({
    kind: "provider",
    code: "EMPTY_ANSWER",
    message: `${answer.model} gave an empty answer.`,
    suggestion:
      answer.stop === "truncated"
        ? "It ran out of tokens: raise --max-tokens, or lower GUILDBRIEF_REASONING_EFFORT."
        : "Try again, or choose another model.",
  });
}

function keepingOnlyValid(cache: AnswerCache, contract: Contract): AnswerCache {
  return {
    get: (fingerprint) => cache.get(fingerprint),
    async set(fingerprint, answer) {
      if ((await contract.check(answer.text)).ok) await cache.set(fingerprint, answer);
    },
  };
}

function brokenContract({ reason, violations }: Verdict & { ok: false }, answer: Answer): Failure {
  const faults = violations.slice(0, 3).map(({ path, message }) => `${path || "the whole"} ${message}`);
  return new Failure({
    kind: "format",
    code: reason === "schema" ? "CONTRACT_VIOLATION" : "INVALID_JSON",
    message:
      reason === "schema" ? `The answer breaks its schema: ${faults.join("; ")}.` : "The answer isn't JSON.",
    suggestion:
      answer.stop === "truncated"
        ? "It was cut short: raise --max-tokens."
        : "Try again, or choose a stronger model.",
    details: { violations, raw_answer: answer.text },
  });
}
