import type { BudgetShare } from "../../models/index.ts";

/** The most channels and threads that one catch-up reads. */
export const MAX_CHANNELS = 50;
/** For one member of one guild, in the 24 hours from their first. Those that find nothing new don't count. */
export const MAX_A_DAY = 20;
/** The offline engine writes the others. */
export const MAX_BY_MODEL = 5;
export const BUDGET_SHARE: BudgetShare = { name: "catch-ups", fraction: 0.5 };
