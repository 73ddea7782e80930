export { Catalog, type CatalogOptions, type Listing } from "./catalog.ts";
export type { Contract, Verdict } from "./contract.ts";
export {
  describeProblem,
  describePrompt,
  INPUT_PROBE,
  INPUT_VARIABLE,
  neededVariables,
  type Prompt,
  type PromptDescription,
} from "./prompt.ts";
export { checkVariables, variableWarnings } from "./render.ts";
export { copyPrompt, createPrompt, type Draft, draftPrompt } from "./scaffold.ts";
export { type RenderRequest, valuesFor } from "./values.ts";
