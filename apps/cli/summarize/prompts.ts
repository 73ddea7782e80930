import { Failure } from "../../../libs/base/failure.ts";
import { isError, resolvePrompts, type Snapshot } from "../../../libs/prompts/index.ts";
import type { Origin } from "../../../libs/sources/index.ts";
import { contextOfExport } from "../../../libs/summary/index.ts";
import type { Transcript } from "../../../libs/transcript/index.ts";
import type { Cli } from "../cli.ts";
import { checkPerspective, contextFrom, type ContextOptions } from "../context-options.ts";
import { loadSnapshot } from "../prompt-repository.ts";

interface Repository {
  snapshot?: Snapshot;
  origin?: Origin;
  warnings: string[];
}

/** Where the chosen prompts came from. With no files, they are the built-in ones. */
export interface PromptOrigin {
  repository?: string;
  commit?: string;
  files: string[];
}

/** As in the bot, GitHub being away never costs a summary: a kept copy serves, or else the built-in prompts. */
export async function loadPrompts(location: string | undefined, cli: Cli): Promise<Repository> {
  if (location === undefined) return { warnings: [] };
  try {
    const { snapshot, origin, warnings } = await loadSnapshot(location, cli);
    return { snapshot, origin, warnings: [...warnings, ...errorsIn(snapshot)] };
  } catch (error) {
    if (!(error instanceof Failure && error.kind === "transport")) throw error;
    return { warnings: [`The built-in prompts were used. ${error.explanation}`] };
  }
}

/** An invalid file is passed over without a word, so its author would wonder why it had no effect. */
function errorsIn({ problems }: Snapshot): string[] {
  const [first, ...others] = problems.filter(isError);
  if (!first) return [];
  const more = others.length > 0 ? ` "guildbrief validate" lists ${others.length} more.` : "";
  return [`${first.file}:${first.line}: ${first.message}${more}`];
}

export function choosePrompts(
  { snapshot, origin }: Repository,
  transcript: Transcript,
  options: ContextOptions,
) {
  const resolution = resolvePrompts(snapshot, contextOfExport(transcript, contextFrom(options)));
  const source: PromptOrigin = {
    repository: origin?.kind === "github" ? origin.repository : origin?.path,
    commit: origin?.commit,
    files: [resolution.system.path, resolution.user.path].filter((path) => path !== null),
  };
  const warnings = checkPerspective(options.perspective, snapshot);
  if (snapshot && source.files.length === 0) {
    warnings.push(
      'The built-in prompts were used, as none in --prompts fits this conversation. "guildbrief resolve" says why.',
    );
  }
  return { resolution, source, warnings };
}
