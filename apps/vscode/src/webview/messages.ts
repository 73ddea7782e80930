import type { SummaryContext } from "../cli/client.ts";
import type { Resolution } from "../cli/responses.ts";

export type ToPage = { resolution: Resolution; isUnsaved: boolean } | { error: string };

/** `open` is a path in the repository. */
export type FromPage = { context: SummaryContext } | { open: string; line: number };
