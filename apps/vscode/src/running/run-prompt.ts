import { basename } from "node:path";
import * as vscode from "vscode";
import { Failure } from "../../../../libs/base/failure.ts";
import type { Client } from "../cli/client.ts";
import type { Prompt } from "../cli/responses.ts";
import type { RunOutcome, RunRequest } from "../cli/run.ts";
import type { Services } from "../editor/services.ts";
import { describeRun, plain } from "../wording.ts";
import { showOutput } from "./show-output.ts";
import { fillVariables } from "./variables-form.ts";
import { readVariables, type Values } from "./variables.ts";

export function runPromptCommand({ workbench, notifier }: Services, closing: AbortSignal) {
  /** By prompt, for as long as the window is open. */
  const remembered = new Map<string, Values>();
  let lastKey: string | undefined;

  return async (): Promise<void> => {
    const editor = vscode.window.activeTextEditor;
    if (!editor) throw noActiveFile();
    const { uri } = editor.document;

    const { prompts } = await workbench.listPrompts(uri);
    const subject = `${selectionsOf(editor).length > 0 ? "the selection in " : ""}${basename(uri.fsPath)}`;
    const prompt = await pickPrompt(prompts, subject, lastKey);
    if (!prompt) return;
    const { key } = prompt;

    const { variablesFile } = workbench.settingsFor(uri);
    const saved = variablesFile ? await readVariables(variablesFile) : {};
    const variables = await fillVariables(prompt, { ...saved, ...remembered.get(key) }, variablesFile);
    if (!variables) return;
    // Only what differs, so that later edits to the file still show.
    const changed = Object.entries(variables).filter(([name, value]) => value !== saved[name]);
    remembered.set(key, Object.fromEntries(changed));
    lastKey = key;

    const request = { key, variables, input: inputOf(editor) };
    const title = `Running ${prompt.name} on ${subject}`;
    const outcome = await runWithProgress(await workbench.clientFor(uri), request, title, closing);
    if (!outcome) return;

    const path = await showOutput(uri, outcome.files);
    if (!outcome.ok) throw outcome.failure;
    const { result, warnings } = outcome.report;
    notifier.done(
      `${path ? `Wrote ${basename(path)}` : "Done, and not saved"}: ${describeRun(result)}.`,
      warnings,
    );
  };
}

async function pickPrompt(prompts: Prompt[], subject: string, lastKey?: string): Promise<Prompt | undefined> {
  const choices = prompts
    .toSorted((a, b) => Number(b.key === lastKey) - Number(a.key === lastKey))
    .map((prompt) => ({
      label: plain(prompt.name),
      description: plain([prompt.key, prompt.layer, prompt.tags.join(", ")].filter(Boolean).join(" · ")),
      detail: plain(prompt.description),
      prompt,
    }));
  const choice = await vscode.window.showQuickPick(choices, {
    placeHolder: `Choose a prompt to run on ${subject}`,
    matchOnDescription: true,
    matchOnDetail: true,
  });
  return choice?.prompt;
}

function selectionsOf({ selections }: vscode.TextEditor): vscode.Selection[] {
  return selections.filter(({ isEmpty }) => !isEmpty).sort((a, b) => a.start.compareTo(b.start));
}

function inputOf(editor: vscode.TextEditor): RunRequest["input"] {
  const { document } = editor;
  const path = document.uri.fsPath;
  const selected = selectionsOf(editor).map((selection) => document.getText(selection));
  if (selected.length > 0) return { path, text: selected.join("\n") };
  // The file itself brings its sidecar's history along, but only the editor knows a legacy encoding.
  const isOnDisk =
    document.uri.scheme === "file" && !document.isDirty && document.encoding.startsWith("utf8");
  return isOnDisk ? { path } : { path, text: document.getText() };
}

/** Resolves to nothing when it is cancelled. */
function runWithProgress(client: Client, request: RunRequest, title: string, closing: AbortSignal) {
  const options = { location: vscode.ProgressLocation.Notification, title: plain(title), cancellable: true };
  return vscode.window.withProgress(options, async (bar, token): Promise<RunOutcome | undefined> => {
    const cancellation = new AbortController();
    token.onCancellationRequested(() => cancellation.abort());
    const signal = AbortSignal.any([cancellation.signal, closing]);
    let shown = 0;
    try {
      return await client.run(request, {
        signal,
        onProgress({ done, total }) {
          if (total < 2) return;
          const percent = Math.max(shown, (100 * done) / total);
          bar.report({ message: `${done} of ${total} sections`, increment: percent - shown });
          shown = percent;
        },
      });
    } catch (error) {
      if (signal.aborted) return undefined;
      throw error;
    }
  });
}

function noActiveFile(): Failure {
  return new Failure({
    kind: "input",
    code: "NO_ACTIVE_FILE",
    message: "There is no text to run a prompt on.",
    suggestion: "Open a file first.",
  });
}
