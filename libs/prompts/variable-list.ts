import { DIMENSIONS, type Variables } from "./context.ts";
import { TEXT_VARIABLES } from "./prompt/variables.ts";

interface VariableHelp {
  name: string;
  description: string;
}

/** Every variable, for an editor's completions: those of PATH, and those of a prompt's text. */
export function listVariables(defaults: Variables = {}): { path: VariableHelp[]; text: VariableHelp[] } {
  return {
    path: DIMENSIONS.flatMap(({ name, description, spellings = [] }) => [
      { name, description },
      ...spellings.map((spelling) => ({ name: spelling, description: `The same as {${name}}` })),
    ]),
    text: [
      ...TEXT_VARIABLES.map(({ name, description }) => ({ name, description })),
      ...Object.entries(defaults).map(([key, value]) => ({
        name: `var.${key}`,
        description: `By default: ${value}`,
      })),
    ],
  };
}
