import type { Variables } from "./context.ts";
import { parseAllowedGuilds } from "./files/allowed-guilds.ts";
import { withoutEvals } from "./files/evals.ts";
import { findHousekeeping } from "./files/housekeeping.ts";
import { findMisnamedFiles, findPromptsOfLaterSchema } from "./files/overlooked.ts";
import {
  ALLOWED_GUILDS_FILE,
  findControlFile,
  PATH_FILE,
  readText,
  SCHEMA_FILE,
  type RepositoryFile,
  VARIABLES_FILE,
} from "./files/repository-file.ts";
import { checkLimits, isPromptFile } from "./files/select.ts";
import { readDefaults } from "./files/variables.ts";
import { foldPath } from "./fold.ts";
import { LIMITS } from "./limits.ts";
import { inParent, listProblems, type Problem, type Refusal, Report } from "./problem.ts";
import { compilePromptFiles, type PromptFile, type PromptFiles } from "./prompt/prompt-files.ts";
import { conventionalRoutes } from "./routes/conventional.ts";
import { readPathFile } from "./routes/path-file.ts";
import { findPerspectives } from "./routes/perspectives.ts";
import { type Route, usableRoutes } from "./routes/route.ts";
import { DEFAULT_VERSION, readSchemaVersion, type Schema, SCHEMAS, type SchemaVersion } from "./schemas.ts";

/** One prompt folder at one commit, validated and compiled. It keeps none of the files' bytes. */
export interface Snapshot {
  readonly schemaVersion: SchemaVersion;
  readonly problems: readonly Problem[];
  /** The perspectives that the repository has prompts for. */
  readonly perspectives: readonly string[];
  /** What variables.yaml gives `{var.NAME}`. */
  readonly defaults: Variables;
  /** Valid prompts and fragments, READMEs and the like aside. */
  readonly promptCount: number;
  /** Valid routes in PATH. */
  readonly routeCount: number;
  /** Bytes of text held. */
  readonly size: number;
  /** For this library's own use. */
  readonly routing: Routing;
}

export interface Routing {
  pathFile: string;
  /** Those of PATH and then the conventional ones, in the order they are tried. */
  routes: readonly Route[];
  /** Those of them that may lead to a file. */
  usable: readonly Route[];
  files: PromptFiles;
}

/** Validates and compiles a repository's files. Whatever their bytes, it doesn't throw. */
export function compileSnapshot(
  given: readonly RepositoryFile[],
): { ok: true; snapshot: Snapshot } | Refusal {
  const child = withoutEvals(given.filter(({ inherited }) => !inherited));
  const parent = withoutEvals(given.filter(({ inherited }) => inherited));
  const files = [...child, ...parent];
  // A child that names no schema has its parent's.
  const { schemaVersion, problems } = readSchema(findControlFile(child, SCHEMA_FILE) ? child : files);
  if (!schemaVersion) return { ok: false, reason: "unknown-schema", problems };
  const schema = SCHEMAS[schemaVersion];
  const parentSchema = SCHEMAS[readSchema(parent).schemaVersion ?? DEFAULT_VERSION];
  const entries = files.map(({ path, bytes }) => ({ path, size: bytes.length }));
  const excess = checkLimits(entries, schema) ?? checkLimits(entries, parentSchema);
  if (excess) return excess;
  problems.push(...findMisnamedFiles(child), ...findPromptsOfLaterSchema(child, schemaVersion));
  const path = readPath(child, schema);
  if (!path.ok) return { ...path, problems: listProblems([...problems, ...path.problems]) };
  const parentPath = readPath(parent, parentSchema);
  if (parentPath.ok) path.routes.push(...parentPath.routes.map((route) => ({ ...route, inherited: true })));
  problems.push(...parentPath.problems.map(inParent));

  const prompts = compilePromptFiles(
    overlay(
      child.filter((file) => isPromptFile(file.path, schema)),
      parent.filter((file) => isPromptFile(file.path, parentSchema)),
    ),
    { ...parentSchema.promptReaders, ...schema.promptReaders },
  );
  const housekeeping = findHousekeeping(prompts, path.routes);
  const own = [...prompts.values()].filter((file) => !housekeeping.has(file));
  const allowedGuilds = findControlFile(files, ALLOWED_GUILDS_FILE);
  const variables = readVariables(files, own);
  const extensions = new Set([...schema.conventional, ...parentSchema.conventional]);
  const routes = [...path.routes, ...conventionalRoutes([...extensions])];
  const snapshot: Snapshot = {
    schemaVersion,
    problems: listProblems([
      ...problems,
      ...path.problems,
      ...variables.problems,
      ...own.flatMap((file) => (file.inherited ? file.problems.map(inParent) : file.problems)),
      ...(allowedGuilds ? parseAllowedGuilds(allowedGuilds.bytes).problems : []),
    ]),
    perspectives: findPerspectives(path.routes, prompts),
    defaults: variables.defaults,
    promptCount: own.filter((file) => file.prompt).length,
    routeCount: countRoutes(path.routes),
    size: [...prompts.values()].reduce((sum, { prompt }) => sum + (prompt?.size ?? 0), 0),
    routing: { pathFile: path.file, routes, usable: usableRoutes(routes, prompts), files: prompts },
  };
  return { ok: true, snapshot };
}

function overlay(child: RepositoryFile[], parent: RepositoryFile[]): RepositoryFile[] {
  if (parent.length === 0) return child;
  const replaced = new Set(child.map(({ path }) => foldPath(path)));
  return [...child, ...parent.filter(({ path }) => !replaced.has(foldPath(path)))];
}

function readSchema(files: readonly RepositoryFile[]): {
  schemaVersion?: SchemaVersion;
  problems: Problem[];
} {
  const file = findControlFile(files, SCHEMA_FILE);
  const report = new Report(file?.path ?? SCHEMA_FILE);
  if (!file) {
    report.warn({
      line: 1,
      message: `There is no ${SCHEMA_FILE} file, so ${DEFAULT_VERSION} is assumed.`,
      suggestion: `Add one that holds ${DEFAULT_VERSION}.`,
    });
    return { schemaVersion: DEFAULT_VERSION, problems: report.problems };
  }
  const text = readText(file, report);
  const schemaVersion = text === undefined ? undefined : readSchemaVersion(text, report);
  return { schemaVersion, problems: report.problems };
}

/** A child's file comes first, and replaces its parent's. */
function readVariables(files: readonly RepositoryFile[], prompts: PromptFile[]) {
  const file = files.find(({ path }) => path === VARIABLES_FILE);
  if (!file) return { defaults: {}, problems: [] };
  const { defaults, problems: found } = readDefaults(file);
  const problems = file.inherited ? found.map(inParent) : found;
  if (prompts.some(({ variables }) => variables.length > 0)) return { defaults, problems };
  // While no prompt has a variable, the file may be another tool's.
  return { defaults, problems: problems.map((problem): Problem => ({ ...problem, severity: "warning" })) };
}

function readPath(
  files: readonly RepositoryFile[],
  schema: Schema,
): { ok: true; file: string; routes: Route[]; problems: Problem[] } | Refusal {
  const file = findControlFile(files, PATH_FILE);
  const report = new Report(file?.path ?? PATH_FILE);
  const text = file && readText(file, report);
  const routes = text ? readPathFile(text, schema, report) : [];

  if (countRoutes(routes) > LIMITS.routes) {
    const excess = new Report(report.file);
    excess.error({
      line: 1,
      message: `There are more than ${LIMITS.routes} routes.`,
      suggestion: "Let one route with a variable, such as channels/{channel}.md, stand for many.",
    });
    return { ok: false, reason: "too-large", problems: excess.problems };
  }
  const { problems, firstError } = report;
  if (firstError && routes.length === 0) return { ok: false, reason: "no-valid-route", problems };
  return { ok: true, file: report.file, routes, problems };
}

/** As their author counts them: a rule with two slots, or a route with its variants, is one. */
function countRoutes(routes: Route[]): number {
  return new Set(routes.map(({ origin }) => origin)).size;
}
