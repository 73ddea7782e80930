import * as vscode from "vscode";
import type { Services } from "../editor/services.ts";

const ASKING = { title: "Create Prompt", ignoreFocusOut: true };

export async function createPrompt({ workbench }: Services): Promise<void> {
  const file = vscode.window.activeTextEditor?.document.uri;
  const client = await workbench.clientFor(file);

  const key = await vscode.window.showInputBox({
    ...ASKING,
    prompt: "The key that it is run by, which also names its file.",
    placeHolder: "release-notes",
    validateInput: (typed) => (typed.trim() ? undefined : "A prompt needs a key."),
  });
  if (key === undefined) return;
  const name = await vscode.window.showInputBox({
    ...ASKING,
    prompt: "Its name, if any.",
    placeHolder: "Release notes",
  });
  if (name === undefined) return;
  const description = await vscode.window.showInputBox({
    ...ASKING,
    prompt: "What it does, in a line.",
    placeHolder: "Turn a commit log into release notes",
  });
  if (description === undefined) return;
  const isPersonal = workbench.settingsFor(file).workspace ? await askIfPersonal() : true;
  if (isPersonal === undefined) return;

  const { path } = await client.create({ key: key.trim(), name, description, isPersonal });
  // Its folder may be new, and must be known as a catalog for the file to be checked.
  await workbench
    .listPrompts(file)
    .finally(() => vscode.window.showTextDocument(vscode.Uri.file(path), { preview: false }));
}

async function askIfPersonal(): Promise<boolean | undefined> {
  const choice = await vscode.window.showQuickPick(
    [
      { label: "This workspace", description: "shared with whoever clones it", isPersonal: false },
      { label: "My prompts", description: "offered in every workspace", isPersonal: true },
    ],
    { ...ASKING, placeHolder: "Where should it be kept?" },
  );
  return choice?.isPersonal;
}
