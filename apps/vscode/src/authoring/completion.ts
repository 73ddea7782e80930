import { join, relative } from "node:path";
import * as vscode from "vscode";
import type { Client, Project } from "../cli/client.ts";
import type { Resolution, VariableHelp } from "../cli/responses.ts";
import type { Services } from "../editor/services.ts";
import { INPUT_VARIABLE, variablesOf } from "../running/variables.ts";

const ROUTES = "guildbrief-path";

/** By the kind of project: a variable that has been opened, and is being named. */
const OPENING = { repository: /(\{\{ *|\{)\w*$/, catalog: /(\{\{-? *)\w*$/ };

export function registerCompletion({ workbench, notifier }: Services): vscode.Disposable {
  const builtIn = new WeakMap<Client, Resolution["variables"]>();

  async function variablesFor(document: vscode.TextDocument, project: Project): Promise<VariableHelp> {
    const client = await workbench.clientFor(document.uri);
    if (project.kind === "catalog") return declaredVariables(client, project.root, document.uri.fsPath);
    const variables = builtIn.get(client) ?? (await client.variables());
    builtIn.set(client, variables);
    return document.languageId === ROUTES ? variables.path : variables.text;
  }

  async function provideCompletionItems(document: vscode.TextDocument, position: vscode.Position) {
    const { text } = document.lineAt(position);
    const before = text.slice(0, position.character);
    const project = before.includes("{") ? workbench.projectOf(document.uri) : undefined;
    const opening = project && OPENING[project.kind].exec(before)?.[1];
    if (!project || !opening) return undefined;

    const isClosed = /^\w* *[}|]/.test(text.slice(position.character));
    const closing = opening === "{" ? "}" : `${opening.endsWith(" ") ? " " : ""}}}`;
    try {
      return (await variablesFor(document, project)).map(({ name, description }) => ({
        label: { label: name, description },
        kind: vscode.CompletionItemKind.Variable,
        insertText: isClosed ? name : name + closing,
      }));
    } catch (error) {
      notifier.failOnce(error);
      return undefined;
    }
  }

  const selector = [ROUTES, "markdown", "plaintext", "yaml"].map((language) => ({
    language,
    scheme: "file",
  }));
  return vscode.languages.registerCompletionItemProvider(selector, { provideCompletionItems }, "{", " ");
}

async function declaredVariables(client: Client, root: string, file: string): Promise<VariableHelp> {
  const { prompts } = await client.list(root);
  const prompt = prompts.find(({ path }) => relative(join(root, path), file) === "");
  if (!prompt) return [];
  return [
    ...variablesOf(prompt).map((name) => ({
      name,
      description: prompt.required_variables.includes(name) ? "Required" : "Optional",
    })),
    { name: INPUT_VARIABLE, description: "The text that the prompt is run on" },
  ];
}
