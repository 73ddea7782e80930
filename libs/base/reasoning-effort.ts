/** How hard a reasoning model thinks. `default` leaves it to the provider. */
export const REASONING_EFFORTS = [
  "none",
  "minimal",
  "low",
  "medium",
  "high",
  "xhigh",
  "max",
  "default",
] as const;

export type ReasoningEffort = (typeof REASONING_EFFORTS)[number];
