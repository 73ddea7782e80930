import {
  type Catalog,
  checkVariables,
  describeProblem,
  INPUT_VARIABLE,
  variableWarnings,
} from "../../../libs/catalog/index.ts";
import type { Preferences } from "../../../libs/catalog/preferences/index.ts";
import {
  checkMetadata,
  type Estimate,
  estimateRuns,
  openModelFor,
  type OutputOptions,
  parsePairs,
  type Plan,
  planRun,
  readSectionsFile,
  readVariables,
  type Splitting,
  type Task,
} from "../../../libs/catalog/runs/index.ts";
import type { AnswerCache, Models } from "../../../libs/models/index.ts";
import { answerCache } from "../answer-cache.ts";
import type { Cli } from "../cli.ts";
import { readInputs, bytesOf } from "./inputs.ts";
import type { Request, RunOptions } from "./options.ts";
import { chooseOutputPaths } from "./outputs.ts";

export interface Job extends Plan {
  outputPath: string | undefined;
}

/** A command that has passed every check that can be made for free. */
export interface Prepared {
  task: Task;
  jobs: Job[];
  models: Models;
  cache: AnswerCache | undefined;
  estimate: Estimate;
  maxDollars: number;
  concurrency: number;
  output: OutputOptions;
  warnings: string[];
}

export async function prepare(
  request: Request,
  catalog: Catalog,
  preferences: Preferences,
  cli: Cli,
): Promise<Prepared> {
  const { key, files, options } = request;
  const { values } = preferences;
  const listing = await catalog.load();
  const prompt = await catalog.find(key);

  const read = await readVariables(
    (options.vars ?? []).map((name) => bytesOf(name, cli)),
    options.var ?? [],
  );
  const { [INPUT_VARIABLE]: given, ...variables } = read.variables;
  // Only whether there will be an input matters here, and a pipe may be slow to end.
  const rendering = { variables, input: options.input || given ? "" : undefined };
  checkVariables(prompt, rendering);
  const contract = await catalog.contractOf(prompt);

  const inputs = await readInputs(
    { files, isWanted: options.input, given, maxCharacters: values.max_input_chars },
    cli,
  );
  const splitting = await splittingOf(options, cli);
  const outputPaths = chooseOutputPaths(request, prompt, inputs, cli);
  const output = {
    metadata: parsePairs("--meta", options.meta ?? []),
    strategy: options.merge ?? values.merge_strategy,
    provenance: options.provenance,
  };
  const inputWarnings = inputs.flatMap((input) =>
    input ? [...input.warnings, ...checkMetadata(input, output)] : [],
  );

  const maxDollars = options.maxDollars ?? values.max_dollars;
  const { models, model, warnings } = await openModelFor(
    prompt,
    { ...options, maxDollars },
    { env: cli.env, values },
  );
  const sectionTokens = options.sectionTokens ?? values.section_tokens ?? undefined;
  const { contextLines } = options;
  const task = { catalog, prompt, contract, variables, model, splitting, sectionTokens, contextLines };
  const jobs: Job[] = [];
  for (const [index, input] of inputs.entries())
    jobs.push({ ...(await planRun(task, input)), outputPath: outputPaths[index] });

  const cache = options.cache ? answerCache(cli) : undefined;
  return {
    task,
    jobs,
    models,
    cache,
    estimate: await estimateRuns(jobs, models, cache),
    maxDollars,
    concurrency: values.concurrency,
    output,
    warnings: [
      ...preferences.warnings,
      ...listing.warnings,
      ...prompt.problems.map(describeProblem),
      ...read.warnings,
      ...variableWarnings(prompt, rendering),
      ...(given && files.length > 0
        ? [`${INPUT_VARIABLE} is given as a variable, so the input file is not read.`]
        : []),
      ...inputWarnings,
      ...(splitting.by === "sections" ? splitting.file.warnings : []),
      ...warnings,
    ],
  };
}

async function splittingOf({ sections, paragraphs, split }: RunOptions, cli: Cli): Promise<Splitting> {
  if (sections !== undefined) return { by: "sections", file: await readSectionsFile(bytesOf(sections, cli)) };
  if (paragraphs) return { by: "paragraphs" };
  return { by: split ? "size" : "nothing" };
}
