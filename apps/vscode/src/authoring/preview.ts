import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import * as vscode from "vscode";
import { Failure } from "../../../../libs/base/failure.ts";
import type { SummaryContext } from "../cli/client.ts";
import type { Unsaved } from "../cli/scratch.ts";
import type { Services } from "../editor/services.ts";
import { isInside } from "../project.ts";
import type { FromPage, ToPage } from "../webview/messages.ts";
import { explain } from "../wording.ts";
import { Latest } from "./latest.ts";

/** Opens a panel with the prompts that a summary would get, and keeps it in step with the repository. */
export async function previewPrompt({ workbench }: Services, extensionUri: vscode.Uri): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  const project = editor && workbench.projectOf(editor.document.uri);
  if (!editor || project?.kind !== "repository") throw notInRepository();
  const { root } = project;
  const rootUri = vscode.Uri.file(root);
  // A missing CLI is better told by a notification, with its buttons, than by an empty panel.
  await workbench.clientFor(rootUri);

  const assets = vscode.Uri.joinPath(extensionUri, "dist", "webview");
  const template = await readFile(join(assets.fsPath, "page.html"), "utf8");
  const panel = vscode.window.createWebviewPanel(
    "guildbrief.preview",
    `Preview ${basename(root)}`,
    { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
    { enableScripts: true, localResourceRoots: [assets], retainContextWhenHidden: true },
  );
  const { webview } = panel;
  const show = (message: ToPage) => void webview.postMessage(message);
  const latest = new Latest();
  let context: SummaryContext = {};

  const update = () =>
    latest.run(
      async (signal) => {
        const client = await workbench.clientFor(rootUri);
        const unsaved = unsavedIn(root);
        const resolution = await client.resolve(root, context, unsaved, signal);
        signal.throwIfAborted();
        show({ resolution, isUnsaved: unsaved.size > 0 });
      },
      (error) => show({ error: explain(error) }),
    );

  function onChange(file: vscode.Uri): void {
    if (file.scheme === "file" && isInside(root, file.fsPath)) update();
  }

  function onMessage(message: FromPage): void {
    if ("context" in message) {
      context = message.context;
      update();
    } else if (isInside(root, join(root, message.open))) {
      void vscode.window.showTextDocument(vscode.Uri.joinPath(rootUri, message.open), {
        viewColumn: editor?.viewColumn,
        selection: new vscode.Range(message.line - 1, 0, message.line - 1, 0),
      });
    }
  }

  const watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(rootUri, "**"));
  const listeners = vscode.Disposable.from(
    latest,
    watcher,
    watcher.onDidCreate(onChange),
    watcher.onDidChange(onChange),
    watcher.onDidDelete(onChange),
    vscode.workspace.onDidChangeTextDocument(({ document }) => onChange(document.uri)),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => onChange(uri)),
    webview.onDidReceiveMessage(onMessage),
  );
  panel.onDidDispose(() => listeners.dispose());
  webview.html = template
    .replaceAll("%SOURCE%", webview.cspSource)
    .replaceAll("%ASSETS%", webview.asWebviewUri(assets).toString());
}

function unsavedIn(root: string): Unsaved {
  const documents = vscode.workspace.textDocuments.filter(
    ({ isDirty, uri }) => isDirty && uri.scheme === "file" && isInside(root, uri.fsPath),
  );
  return new Map(documents.map((document) => [document.uri.fsPath, document.getText()]));
}

function notInRepository(): Failure {
  return new Failure({
    kind: "input",
    code: "NOT_A_PROMPT_REPOSITORY",
    message: "The active file isn't in a prompt repository.",
    suggestion:
      'Open a file from a folder that has a PATH or a schema-version, or start one with "guildbrief init".',
  });
}
