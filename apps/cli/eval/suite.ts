import type { Origin } from "../../../libs/sources/index.ts";
import { loadSuite, type Suite } from "../../../libs/summary/evals/suite/index.ts";
import type { Cli } from "../cli.ts";
import { readSource } from "../prompt-repository.ts";

/** The evals beside prompts that were read from `origin`, at the same commit even if the branch has moved. */
export function readSuite(location: string, { commit }: Origin, cli: Cli): Promise<Suite> {
  return loadSuite(async (select) => {
    const { files, warnings } = await readSource(location, cli, { ref: commit, select });
    for (const warning of warnings) cli.warn(warning);
    return files;
  });
}
