import type { ReasoningEffort } from "../../base/reasoning-effort.ts";
import type { Report } from "../problem.ts";
import type { Template } from "./template.ts";

/** What a prompt asks of the model. The operator's own limits come first. */
export interface PromptSettings {
  model?: string;
  temperature?: number;
  maxTokens?: number;
  reasoningEffort?: ReasoningEffort;
  /** Whether a second call checks each point of a summary. */
  verify?: boolean;
}

/** One prompt file, read by itself: its includes are still only names. */
export interface Draft {
  template: Template;
  /** Bytes of prompt text. */
  size: number;
  settings: PromptSettings;
  version?: string;
  includes: { path: string; line: number }[];
}

/** An error in `report` makes the file invalid, whatever is returned. */
export type PromptReader = (text: string, report: Report, maxYamlTokens: number) => Draft | undefined;

/** By file extension. */
export type PromptReaders = Record<string, PromptReader>;
