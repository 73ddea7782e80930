export { PERSPECTIVES, perspectivesOf } from "./built-in/index.ts";
export {
  type Conversation,
  CONVERSATIONS,
  type PromptContext,
  SUMMARY_TYPES,
  type SummaryType,
  TASKS,
  type TaskName,
  type Variables,
  withIds,
} from "./context.ts";
export { type Attempt, explainPrompts } from "./explain.ts";
export { inherit, type Parent, readExtends, refuseParent, unusableParent } from "./extends.ts";
export { parseAllowedGuilds } from "./files/allowed-guilds.ts";
export { isEvalFile, withoutEvals } from "./files/evals.ts";
export { isPromptRepository } from "./files/recognize.ts";
export { selectFiles } from "./files/select.ts";
export { ALLOWED_GUILDS_FILE, type FileEntry, type RepositoryFile } from "./files/repository-file.ts";
export { checkVariable, variableName } from "./files/variables.ts";
export { foldName, foldPath } from "./fold.ts";
export { isError, type Problem, type Refusal, refusalFailure } from "./problem.ts";
export { templateText } from "./prompt/template.ts";
export type { PromptValues } from "./prompt/variables.ts";
export { MAX_QUESTION_LENGTH, parseQuestion } from "./question.ts";
export { previewPrompts, type RenderedPrompts, renderPrompts } from "./render.ts";
export { type ChosenPrompt, type Resolution, resolvePrompts } from "./resolve.ts";
export { reviewSnapshot } from "./review/index.ts";
export { compileSnapshot, type Snapshot } from "./snapshot.ts";
export { listVariables } from "./variable-list.ts";
