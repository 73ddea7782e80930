import type { Root } from "mdast";
import type { AnswerCache, BudgetShare, Models, RequestBudget } from "../models/index.ts";
import type { Step } from "../models/provenance/index.ts";
import type { Resolution } from "../prompts/index.ts";
import type { Logger } from "../telemetry/index.ts";
import type { Skipped, Transcript } from "../transcript/index.ts";

/** What is wanted in place of a summary. */
export type Task =
  { kind: "ask"; question: string } | { kind: "catchup"; reader: { id: string; name: string } };

export interface SummaryRequest {
  transcript: Transcript;
  task?: Task;
  /** Chosen for the same task. */
  resolution: Resolution;
  /** As the asker typed it. By default, the conversation's own. */
  language?: string;
  /** An IANA name, for the messages' times and `{date}`. By default, UTC. */
  timeZone?: string;
  models: Models;
  /** The operator's own choice, which beats the prompt's. */
  model?: string;
  /** Finished sections are kept here, so that a second attempt pays for none of them again. */
  cache?: AnswerCache;
  /** Whose daily budget pays. */
  guildId?: string;
  /** The part of that budget which it may use. */
  share?: BudgetShare;
  /** What a request over the per-request cap gets. Refusing suits only an asker who can then ask for less. */
  overCap?: "refuse" | "extract";
  onProgress?: (progress: Progress) => void;
  signal?: AbortSignal;
  log?: Logger;
}

/** Counts model calls. `total` grows if a section has to be split again. */
export interface Progress {
  done: number;
  total: number;
}

/** Something that a reader must know to judge the summary. */
export interface Note {
  code:
    | "extractive"
    | "provider-down"
    | "budget-spent"
    | "secrets"
    | "passages"
    | "cut-short"
    | "unmerged"
    | "unknown-citations"
    | "unrelated-citations"
    | "unsupported-claims"
    | "not-checked"
    | "unknown-links";
  message: string;
}

export interface Coverage {
  messageCount: number;
  participantCount: number;
  from: Date;
  to: Date;
  skipped: Skipped;
}

/** A point is a line or a table's row, or each cited sentence of one. Headings and labels make none. */
export interface PointCounts {
  total: number;
  /** Those that cite a real message, and that no check has marked. */
  supported: number;
  /** Those with a ⚠️. */
  flagged: number;
}

/** What the extractive engine made of the messages it analyzed. One with no id goes by its marker, such as `m12`. */
export interface Untangled {
  conversations: { title: string; messageIds: string[] }[];
  openQuestions: string[];
}

export interface Summary {
  /** Markdown, never blank. Pings are left as they were written: whoever sends it must not allow any. */
  text: string;
  /** The same as an mdast tree, with `citation`, `flag` and `spoiler` nodes. It has no HTML, and only checked links. */
  tree: Root;
  points: PointCounts;
  model: string;
  notes: Note[];
  /** What the prompt's settings asked for and didn't get. */
  warnings: string[];
  /** For the operator: the model's price is old or unknown. */
  priceWarning: string | undefined;
  coverage: Coverage;
  promptFingerprint: string;
  untangled?: Untangled;
  steps: Step[];
}

/** What an engine wrote, with its markers still in it. */
export interface Draft {
  text: string;
  untangled?: Untangled;
  model: string;
  notes: Note[];
  steps: Step[];
  /** What a model's calls were paid from. */
  budget?: RequestBudget;
}
