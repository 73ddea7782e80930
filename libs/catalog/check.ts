import { Failure } from "../base/failure.ts";
import { closest } from "../base/text/index.ts";
import type { Problem } from "../prompts/index.ts";
import { openContract } from "./contract.ts";
import { placeholdersIn } from "./placeholders.ts";
import type { Places } from "./preferences/index.ts";
import { INPUT_VARIABLE, type Prompt, RUN_VARIABLES } from "./prompt.ts";
import type { Sandbox } from "./sandbox/index.ts";
import { explainTemplateFault } from "./template-faults.ts";
import { scanVariables } from "./template-scan.ts";

type Finding = Omit<Problem, "file">;

export async function checkPrompt(prompt: Prompt, places: Places, sandbox: Sandbox): Promise<Problem[]> {
  const findings = [
    ...(prompt.isTemplate ? [...(await checkTemplate(prompt, sandbox)), ...checkDeclarations(prompt)] : []),
    ...(await checkContract(prompt, places, sandbox)),
  ];
  return findings.map(({ severity, ...finding }) => ({ severity, file: prompt.path, ...finding }));
}

async function checkTemplate(prompt: Prompt, sandbox: Sandbox): Promise<Finding[]> {
  const template = prompt.body();
  const parsed = await sandbox.run({ kind: "parse", template });
  if (!parsed.ok) return [{ severity: "error", ...explainTemplateFault(prompt, parsed) }];

  const samples = [...prompt.requiredVariables, INPUT_VARIABLE].map((name) => [name, "1"] as const);
  const trial = await sandbox.run({
    kind: "render",
    template,
    values: { ...Object.fromEntries(samples), ...prompt.defaults },
  });
  // Any other fault may come from the sample values, where a real one could be a number or a list.
  const isOwnFault =
    !trial.ok && (trial.reason !== "invalid" || /^(?:unknown|template not found)/.test(trial.message));
  return isOwnFault ? [{ severity: "error", ...explainTemplateFault(prompt, trial) }] : [];
}

function checkDeclarations(prompt: Prompt): Finding[] {
  const declared = [
    ...prompt.requiredVariables,
    ...prompt.optionalVariables,
    ...prompt.inputNames,
    ...RUN_VARIABLES,
  ];
  const used = scanVariables(prompt.body());
  const undeclared = [...used].filter(([name]) => !declared.includes(name));
  const inDefaults = placeholdersIn(...Object.values(prompt.defaults));
  const unused = prompt.requiredVariables.filter(
    (name) => name !== INPUT_VARIABLE && !used.has(name) && !inDefaults.includes(name),
  );
  return [
    ...undeclared.map(([name, line]): Finding => {
      const meant = closest(name, declared);
      return {
        severity: "warning",
        line: prompt.bodyLine + line - 1,
        message: `The variable ${name} isn't declared, so it is blank unless someone happens to give it.`,
        suggestion: meant ? `Did you mean ${meant}?` : "Add it to required_variables or optional_variables.",
      };
    }),
    ...unused.map((name): Finding => ({
      severity: "warning",
      line: 1,
      message: `The variable ${name} is required, but never used.`,
      suggestion: `Write {{ ${name} }} where it belongs, or take it out of required_variables.`,
    })),
  ];
}

async function checkContract(prompt: Prompt, places: Places, sandbox: Sandbox): Promise<Finding[]> {
  if (!prompt.contract) return [];
  const { line, schemaRef } = prompt.contract;
  if (schemaRef === undefined) {
    const message = "The answer must be JSON, but any JSON will do.";
    return [{ severity: "warning", line, message, suggestion: "Name a schema with schema_ref." }];
  }
  try {
    await openContract(prompt, places, sandbox);
    return [];
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return [{ severity: "error", line, message: error.message, suggestion: error.suggestion }];
  }
}
