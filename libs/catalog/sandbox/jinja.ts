import { Environment } from "minijinja-js";
import { FILTERS } from "./filters.ts";
import { LIMITS } from "./jobs.ts";

// With no loader, `include`, `import` and `extends` have no file to reach.
const jinja = new Environment();
jinja.enablePyCompat();
jinja.fuel = LIMITS.fuel;
jinja.undefinedBehavior = "chainable";
for (const [name, filter] of Object.entries(FILTERS)) jinja.addFilter(name, filter);

export function parseTemplate(template: string): null {
  jinja.addTemplate("template", template);
  jinja.clearTemplates();
  return null;
}

export function renderTemplate(template: string, values: Record<string, unknown>): string {
  const text = jinja.renderNamedStr("template", template, values);
  if (text.length > LIMITS.outputCharacters) throw new Error("output too large");
  return text;
}
