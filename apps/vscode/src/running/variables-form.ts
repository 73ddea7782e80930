import * as vscode from "vscode";
import type { Prompt } from "../cli/responses.ts";
import { plain } from "../wording.ts";
import { saveVariables, type Values, variablesToAsk } from "./variables.ts";

interface Choice extends vscode.QuickPickItem {
  action?: "run" | "save" | { edit: string };
}

/** Asks for what is missing, then lets every value be changed. Resolves to nothing if the user leaves. */
export async function fillVariables(
  prompt: Prompt,
  known: Values,
  file: string | undefined,
): Promise<Values | undefined> {
  const names = variablesToAsk(prompt);
  if (names.length === 0) return {};
  const values = new Map(Object.entries(known));
  const defaults = new Map(Object.entries(prompt.default_variables));
  const current = () => Object.fromEntries(names.map((name) => [name, values.get(name)]));
  const isRequired = (name: string) => prompt.required_variables.includes(name) && !defaults.has(name);

  async function edit(name: string): Promise<boolean> {
    const shown = asText(values.get(name));
    const typed = await vscode.window.showInputBox({
      title: plain(`${prompt.name}: ${name}`),
      value: shown,
      placeHolder: isRequired(name) ? "Required" : asText(defaults.get(name)) || "Optional",
      validateInput: (text) =>
        isRequired(name) && !text.trim() ? "This variable needs a value." : undefined,
      ignoreFocusOut: true,
    });
    // A list or a number from the file stays one until it is changed.
    if (typed !== undefined && typed !== shown) values.set(name, typed || undefined);
    return typed !== undefined;
  }

  function row(name: string): Choice {
    const unset = defaults.has(name) ? `${asText(defaults.get(name))} (default)` : "not set";
    return {
      label: plain(name),
      description: plain(asText(values.get(name)) || unset),
      action: { edit: name },
    };
  }

  for (const name of names.filter((name) => isRequired(name) && values.get(name) == null))
    if (!(await edit(name))) return undefined;

  let isSaved = false;
  for (;;) {
    const choices: Choice[] = [
      { label: "$(play) Run", action: "run" },
      separator("variables"),
      ...names.map(row),
      ...(file ? [separator(""), saveChoice(file, isSaved)] : []),
    ];
    const choice = await vscode.window.showQuickPick(choices, {
      title: plain(prompt.name),
      placeHolder: "Press Enter to run, or choose a variable to change",
      ignoreFocusOut: true,
    });
    const action = choice?.action;
    if (action === undefined) return undefined;
    if (action === "run") return current();
    if (action !== "save") await edit(action.edit);
    else if (file) await saveVariables(file, current());
    isSaved = action === "save";
  }
}

function saveChoice(file: string, isSaved: boolean): Choice {
  return {
    label: isSaved ? "$(check) Saved" : "$(save) Save these values",
    description: plain(vscode.workspace.asRelativePath(file)),
    action: "save",
  };
}

function separator(label: string): Choice {
  return { label, kind: vscode.QuickPickItemKind.Separator };
}

function asText(value: unknown): string {
  if (value == null) return "";
  return typeof value === "string" ? value : JSON.stringify(value);
}
