import { compileSnapshot, reviewSnapshot, selectFiles, type RepositoryFile } from "../libs/prompts/index.ts";
import { median, timed } from "./statistics.ts";

const USUAL_PROMPTS = 150;
const ROUNDS = 7;
const PARAGRAPH = "Summarize #{channel} for {role}: say what was decided, by whom, and what is still open.\n";

export interface ScalingFigures {
  /** Compiling ten times the usual repository, over compiling the usual one. About 10 when the cost is linear. */
  compile_10x_vs_1x: number;
  /** The same, with the search for dead routes and unused files that `validate` adds. */
  validate_10x_vs_1x: number;
  usual_compile_ms: number;
  alias_bomb_ms: number;
  include_cycle_ms: number;
  over_limits_ms: number;
}

/** How the cost of a prompt repository grows with its size, and how soon a hostile one is turned away. */
export async function measureScaling(): Promise<ScalingFigures> {
  const [usual, tenfold] = [repository(USUAL_PROMPTS), repository(10 * USUAL_PROMPTS)];
  const validate = (files: RepositoryFile[]) => reviewSnapshot(compile(files));
  const bomb = sourceFiles({ PATH: aliasBomb() });
  const cycle = sourceFiles({
    PATH: "a.yaml",
    "a.yaml": "includes: [b.yaml]",
    "b.yaml": "includes: [a.yaml]",
  });
  const listing = Array.from({ length: 100_000 }, (_, index) => ({ path: `${index}.md`, size: 5_000 }));

  const ms = await medianTimes({
    usualCompile: () => compile(usual),
    tenfoldCompile: () => compile(tenfold),
    usualValidate: () => validate(usual),
    tenfoldValidate: () => validate(tenfold),
    bomb: () => mustRefuse("An alias bomb", compileSnapshot(bomb).ok),
    cycle: () => mustRefuse("An include cycle", compile(cycle).promptCount > 0),
    overLimits: () => mustRefuse("A listing of 100,000 prompts", selectFiles(listing).ok),
  });
  return {
    compile_10x_vs_1x: ms.tenfoldCompile / ms.usualCompile,
    validate_10x_vs_1x: ms.tenfoldValidate / ms.usualValidate,
    usual_compile_ms: ms.usualCompile,
    alias_bomb_ms: ms.bomb,
    include_cycle_ms: ms.cycle,
    over_limits_ms: ms.overLimits,
  };
}

/** Prompts of 5 KB with front matter, one in five with a rule of its own and the rest under one pattern. */
function repository(promptCount: number): RepositoryFile[] {
  const files: Record<string, string> = {};
  const rules: string[] = [];
  for (let index = 0; index < promptCount; index++) {
    const hasRule = index % 5 === 0;
    const path = hasRule ? `special/${index}.md` : `channels/room-${index}.md`;
    files[path] = `---\ndescription: Prompt ${index}\ntemperature: 0.3\n---\n${PARAGRAPH.repeat(56)}`;
    if (hasRule) rules.push(`  - when: { channel: "team-${index}-*" }\n    system: ${path}`);
  }
  return sourceFiles({ ...files, PATH: `routes:\n${rules.join("\n")}\n  - system: channels/{channel}.md` });
}

function aliasBomb(): string {
  const levels = Array.from({ length: 9 }, (_, level) => {
    const item = level === 0 ? "x" : `*a${level - 1}`;
    return `a${level}: &a${level} [${Array(10).fill(item).join(", ")}]`;
  });
  return `${levels.join("\n")}\nroutes: *a8`;
}

function sourceFiles(files: Record<string, string>): RepositoryFile[] {
  return Object.entries({ "schema-version": "v2", ...files }).map(([path, text]) => ({
    path,
    bytes: Buffer.from(text),
  }));
}

function compile(files: RepositoryFile[]) {
  const compiled = compileSnapshot(files);
  if (!compiled.ok) throw new Error(`The repository was refused: ${compiled.problems[0]?.message}`);
  return compiled.snapshot;
}

function mustRefuse(what: string, wasAccepted: boolean): void {
  if (wasAccepted) throw new Error(`${what} was accepted.`);
}

/** The tasks take turns, so that a busy moment on the machine falls on all of them alike. */
async function medianTimes<Name extends string>(
  tasks: Record<Name, () => unknown>,
): Promise<Record<Name, number>> {
  const series = Object.entries<() => unknown>(tasks).map(([name, task]) => ({
    name,
    task,
    times: [] as number[],
  }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { task, times } of series) times.push(await timed(task));
  }
  const medians = series.map(({ name, times }) => [name, median(times)]);
  return Object.fromEntries(medians) as Record<Name, number>;
}
