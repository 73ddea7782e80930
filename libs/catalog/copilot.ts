import type { Prompt } from "./prompt.ts";

/** `${input:name}` and `${input:name:hint}`, which Copilot asks its user for. */
const INPUT = /\$\{input:([^:{}\n]{1,100})(?::[^{}\n]{0,500})?\}/g;
/** What Copilot takes from the editor. In other files these are more likely a shell's. */
const FROM_EDITOR = /\$\{(?:selection|selectedText|file|file(?:Base|Dir)name\w*|workspaceFolder\w*)\}/g;

/** Rewrites as Jinja each input that is given a value, so that the value is never read as a template. */
export function withCopilotInputs(body: string, given: string[]): string {
  return body.replaceAll(INPUT, (whole, name: string) =>
    given.includes(name) && /^[a-z_]\w*$/i.test(name) ? `{{ ${name} }}` : whole,
  );
}

/** For a body whose given inputs are already rewritten. */
export function copilotWarnings({ path }: Prompt, body: string): string[] {
  const inputs = new Set(Array.from(body.matchAll(INPUT), ([, name]) => name));
  const fromEditor = new Set(path.endsWith(".prompt.md") ? body.match(FROM_EDITOR) : []);
  return [
    ...Array.from(
      inputs,
      (name) =>
        `The prompt has \${input:${name}}, which has no value, so it is sent as written. Give ${name} a value.`,
    ),
    ...Array.from(
      fromEditor,
      (whole) => `The prompt has ${whole}, which only Copilot fills, so it is sent as written.`,
    ),
  ];
}
