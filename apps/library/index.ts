export { Failure } from "../../libs/base/failure.ts";
export type { Problem, PromptContext, PromptValues } from "../../libs/prompts/index.ts";
export { type LoadOptions, loadPrompts, type PromptRepository } from "./load-prompts.ts";
export type { Prompt, ResolvedPrompts } from "./resolve.ts";
