import type { Model } from "../types.ts";
import { readFault } from "./faults.ts";
import type { Provider } from "./provider.ts";

const OBJECTION = /reasoning|effort|thinking/i;

/** Which efforts a model takes is listed nowhere, so one that it rejects is left out from then on. */
export function droppingRejectedEffort(send: Provider["send"]): Provider["send"] {
  const rejected = new Set<string>();
  const without = (model: Model) => ({ ...model, reasoningEffort: undefined });

  return async (request, options) => {
    const { model } = request;
    const key = `${model.name} ${model.reasoningEffort}`;
    if (model.reasoningEffort && !rejected.has(key)) {
      try {
        return await send(request, options);
      } catch (error) {
        const fault = readFault(error);
        // OpenRouter doesn't say which parameter none of its hosts takes.
        if (!fault.objectsTo(OBJECTION) && !/handle the requested parameters/.test(fault.words)) throw error;
        rejected.add(key);
      }
    }
    return send({ ...request, model: without(model) }, options);
  };
}
