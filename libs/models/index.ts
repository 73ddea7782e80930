export { type AnswerCache, type CachedAnswer, cachedAnswer, fingerprintOf } from "./answer-cache.ts";
export { addSpend } from "./caps.ts";
export type { Models } from "./contract.ts";
export { folderCache } from "./folder-cache.ts";
export { databaseLedger } from "./ledger.ts";
export { openModels } from "./models.ts";
export type { RequestBudget } from "./request-budget.ts";
export { estimateTokens } from "./tokens.ts";
export type { Answer, Model, ModelRequest, PromptSettings, Spend } from "./types.ts";
