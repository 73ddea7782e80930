import { isAbsolute, join, relative, sep } from "node:path";
import { type Command, Option } from "commander";
import { count } from "../../../libs/base/wording.ts";
import {
  type FileEntry,
  isError,
  isEvalFile,
  isPromptRepository,
  type Problem,
  type Refusal,
  reviewSnapshot,
  selectFiles,
} from "../../../libs/prompts/index.ts";
import type { Origin } from "../../../libs/sources/index.ts";
import type { Cli } from "../cli.ts";
import { formatAnnotation, formatProblem } from "../problems.ts";
import { compileRepository, readSource } from "../prompt-repository.ts";

const KINDS = ["repository", "catalog"] as const;

interface Options {
  kind?: (typeof KINDS)[number];
  ref?: string;
}

interface Findings {
  kind: (typeof KINDS)[number];
  origin: Origin;
  problems: Problem[];
  promptCount: number;
  /** The bot would keep its last good commit, rather than run this one without its broken parts. */
  refused: boolean;
}

export function define(command: Command, cli: Cli): void {
  command
    .description("Check a prompt repository or catalog. Errors exit with 1; warnings alone don't.")
    .argument("[dir|url]", "a folder or a GitHub address", ".")
    .addOption(new Option("--kind <kind>", "what it is (default: told from its files)").choices(KINDS))
    .option("--ref <ref>", "a branch, tag or commit")
    .action(async (location: string, options: Options) => {
      const findings = await examine(location, options, command, cli);
      const { kind, problems, promptCount, refused, origin } = findings;
      const valid = !problems.some(isError);
      cli.exitCode = valid ? 0 : 1;

      const inActions = cli.env.GITHUB_ACTIONS === "true";
      const lines = problems.map((problem) =>
        inActions
          ? formatAnnotation(problem, checkoutPath(problem, origin, cli))
          : formatProblem(problem, cli),
      );
      // The runner reads both streams, and stdout must stay one document.
      if (inActions && cli.format !== "text")
        cli.terminal.stderr.write(lines.map((line) => `${line}\n`).join(""));
      await cli.print({ valid, kind, refused, prompt_count: promptCount, problems }, () =>
        [...lines, verdict(findings)].join("\n"),
      );
    });
}

async function examine(
  location: string,
  { kind, ref }: Options,
  command: Command,
  cli: Cli,
): Promise<Findings> {
  let refusal: Refusal | undefined;
  let hasEvals = false;
  const select = (entries: FileEntry[]) => {
    hasEvals = entries.some(({ path }) => isEvalFile(path));
    kind ??= guessKind(entries);
    if (kind === "catalog") return [];
    const selection = selectFiles(entries);
    refusal = selection.ok ? undefined : selection;
    return selection.ok ? selection.paths : [];
  };
  const read = await readSource(location, cli, { ref, select });
  const { origin } = read;
  const { warnings, ...found } = await compileRepository(read, cli);
  for (const warning of warnings) cli.warn(warning);

  if (kind === "catalog") {
    const { openCatalog } = await import("../catalog.ts");
    const { catalog } = await openCatalog(command, cli, { location, ref });
    const { prompts, problems } = await catalog.check().finally(() => catalog.close());
    if (prompts.length === 0) cli.warn("No prompts were found: a catalog's prompts are Markdown files.");
    return { kind, origin, refused: false, problems, promptCount: prompts.length };
  }
  const compiled = refusal ?? found.compiled;
  const evals = hasEvals
    ? await (await import("../eval/suite.ts")).readSuite(location, origin, cli)
    : undefined;
  return {
    kind: "repository",
    origin,
    refused: !compiled.ok,
    problems: [
      ...(compiled.ok ? reviewSnapshot(compiled.snapshot) : compiled.problems),
      ...(evals?.problems ?? []),
    ],
    promptCount: compiled.ok ? compiled.snapshot.promptCount : 0,
  };
}

function guessKind(entries: FileEntry[]): Findings["kind"] {
  const hasPrompts = entries.some(
    ({ path }) => /\.(?:mdc?|prompty?|prompt\.ya?ml)$/i.test(path) && !/(?:^|\/)readme\.md$/i.test(path),
  );
  return hasPrompts && !isPromptRepository(entries) ? "catalog" : "repository";
}

function checkoutPath({ file }: Problem, origin: Origin, cli: Cli): string | undefined {
  if (origin.kind !== "folder") return undefined;
  const path = isAbsolute(file) ? file : join(origin.path, file);
  const inWorkspace = relative(cli.env.GITHUB_WORKSPACE ?? cli.terminal.cwd, path).split(sep);
  return inWorkspace[0] === ".." ? file : inWorkspace.join("/");
}

function verdict({ kind, problems, promptCount, refused }: Findings): string {
  const errors = problems.filter(isError).length;
  const counts = `${count(errors, "error")}, ${count(problems.length - errors, "warning")}`;
  if (refused) return `Refused: ${counts}. The bot would keep the last good commit.`;
  const found = `prompt ${kind}: ${count(promptCount, "usable prompt")}, ${counts}.`;
  return `${errors === 0 ? "Valid" : "Invalid"} ${found}`;
}
