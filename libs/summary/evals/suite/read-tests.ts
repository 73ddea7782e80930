import { decodeText, isRecord, parseYaml } from "../../../base/text/index.ts";
import {
  checkVariable,
  CONVERSATIONS,
  type Problem,
  type PromptContext,
  type RepositoryFile,
  SUMMARY_TYPES,
  variableName,
  type Variables,
  withIds,
} from "../../../prompts/index.ts";
import { Field } from "./fields.ts";
import { readAssertion } from "./read-assertion.ts";
import { EVAL_LIMITS, type EvalTest } from "./types.ts";

const TEST_KEYS = ["description", "transcript", "context", "assert"];
const NAME_KEYS = ["guild", "channel", "category", "role", "perspective"];
const CONTEXT_KEYS = [...NAME_KEYS, "type", "conversation", "language", "variables"];

/** The tests of one file. They are fit to run only if no error was added to `problems`. */
export function readTests({ path, bytes }: RepositoryFile, problems: Problem[]): EvalTest[] {
  const document = parseYaml(decodeText(bytes).text, { scalarsAsText: true });
  if (!document.ok) {
    problems.push({ severity: "error", file: path, ...document.problem });
    return [];
  }
  // A prompt, in a repository that routes to evals/.
  if (isRecord(document.value) && "prompt" in document.value && !("tests" in document.value)) return [];
  // Of two `assert` keys, the first would never be checked.
  problems.push(
    ...document.warnings.map((warning): Problem => ({ severity: "error", file: path, ...warning })),
  );

  const root = new Field({ path, document, problems });
  root.keys(["description", "defaultTest", "tests"]);
  const defaults = readParts(root.get("defaultTest"));
  const items = root.get("tests").items();
  if (items.length === 0) {
    const message = "The file has no tests.";
    problems.push({
      severity: "warning",
      file: path,
      line: 1,
      message,
      suggestion: "List some under tests.",
    });
  }
  return items.map((item, index) => readTest(item, `test ${index + 1}`, defaults));
}

function readTest(field: Field, name: string, defaults: ReturnType<typeof readParts>): EvalTest {
  const earlierProblems = field.file.problems.length;
  const own = readParts(field);
  const transcript = own.transcript ?? defaults.transcript;
  const assertions = [...defaults.assertions, ...own.assertions];
  const { language, ...given } = { ...defaults.context, ...own.context };
  const variables = { ...defaults.variables, ...own.variables };

  if (field.file.problems.length === earlierProblems) {
    if (assertions.length === 0) field.error("The test asserts nothing.", "List some checks under assert.");
    if (assertions.length > EVAL_LIMITS.assertions)
      field.error(`The test has more than ${EVAL_LIMITS.assertions} assertions.`, "Split it in two.");
    if (!transcript && assertions.some(({ type }) => type !== "route"))
      field.error("The test has nothing to summarize.", "Add transcript: evals/NAME.json.");
  }
  return {
    file: field.file.path,
    line: field.line,
    description: own.description ?? name,
    transcript,
    context: { ...withIds(given), variables },
    language,
    assertions,
  };
}

function readParts(field: Field) {
  field.keys(TEST_KEYS);
  const assertions = field.get("assert").items();
  return {
    description: field.get("description").optionalText(),
    transcript: readTranscriptPath(field.get("transcript")),
    context: readContext(field.get("context")),
    variables: readVariables(field.get("context").get("variables")),
    assertions: assertions.flatMap((item) => readAssertion(item) ?? []),
  };
}

function readTranscriptPath(field: Field): string | undefined {
  const path = field.optionalText()?.replace(/^\.\//, "");
  if (path === undefined || (path.startsWith("evals/") && !path.split(/[/\\]/).includes(".."))) return path;
  return field.error(
    "A transcript must be a file under evals/.",
    "Move it there, and write evals/NAME.json.",
  );
}

function readContext(field: Field) {
  const context: PromptContext & { language?: string } = {};
  for (const key of field.keys(CONTEXT_KEYS)) {
    const value = field.get(key);
    if (key === "type") context.type = value.oneOf(SUMMARY_TYPES);
    else if (key === "conversation") context.conversation = value.oneOf(CONVERSATIONS);
    else if (key === "language" || NAME_KEYS.includes(key)) Object.assign(context, { [key]: value.text() });
  }
  return context;
}

function readVariables(field: Field): Variables {
  const entries = field.keys().map((key, index) => {
    const [name, value] = [variableName(key), field.get(key).text()];
    const fault = value !== undefined && checkVariable(name, value, index);
    if (fault) field.get(key).error(fault.message, fault.suggestion);
    return [name, value ?? ""] as const;
  });
  return Object.fromEntries(entries);
}
