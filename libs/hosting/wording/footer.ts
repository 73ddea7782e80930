import { isRefusedCommit, PASSING_TROUBLES, type TroubleReason } from "../trouble.ts";

/** What members read under a summary. It names no repository, and leaves the remedy to the admins. */
export function fallbackWords(
  reason: TroubleReason | "expired" | "unreadable",
  served: "stale" | "built-in",
) {
  if (served === "built-in" || reason === "expired" || reason === "unreadable") {
    return "Using default prompts (custom repository unavailable)";
  }
  if (isRefusedCommit(reason)) return "Using the last good prompts (the latest commit was refused)";
  if (PASSING_TROUBLES.includes(reason)) return "Using cached prompts (GitHub is unavailable)";
  return "Using cached prompts (custom repository unavailable)";
}
