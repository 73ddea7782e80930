import { existsSync } from "node:fs";
import { resolve } from "node:path";
import * as vscode from "vscode";
import type { Project } from "../cli/client.ts";
import type { Problem } from "../cli/responses.ts";
import type { Services } from "../editor/services.ts";
import { Latest } from "./latest.ts";

/** The editor stops a range at the end of its line. */
const WHOLE_LINE = 100_000;

interface Checked {
  latest: Latest;
  diagnostics: vscode.DiagnosticCollection;
}

/** Shows `validate`'s problems for a whole folder of prompts, since one file's edit can break another. */
export function registerDiagnostics({ workbench, notifier }: Services): vscode.Disposable {
  const checked = new Map<string, Checked>();

  function check(project: Project): void {
    const { latest, diagnostics } = checked.get(project.root) ?? {
      latest: new Latest(),
      diagnostics: vscode.languages.createDiagnosticCollection(),
    };
    checked.set(project.root, { latest, diagnostics });
    latest.run(
      async (signal) => {
        const client = await workbench.clientFor(vscode.Uri.file(project.root));
        const { problems } = await client.validate(project, signal);
        signal.throwIfAborted();
        diagnostics.clear();
        diagnostics.set(
          problems.map((problem) => [
            vscode.Uri.file(resolve(project.root, problem.file)),
            [toDiagnostic(problem)],
          ]),
        );
      },
      (error) => {
        diagnostics.clear();
        notifier.failOnce(error);
      },
    );
  }

  function forget(root: string): void {
    checked.get(root)?.latest.dispose();
    checked.get(root)?.diagnostics.dispose();
    checked.delete(root);
  }

  function onChange(file: vscode.Uri): void {
    for (const root of checked.keys()) if (!isProject(root)) forget(root);
    const project = workbench.projectOf(file);
    if (project && isProject(project.root)) check(project);
  }

  /** What was deleted may be the whole folder, or the file that marked it. */
  function isProject(root: string): boolean {
    return existsSync(root) && workbench.projectOf(vscode.Uri.file(resolve(root, "any-file")))?.root === root;
  }

  function onOpen({ uri }: vscode.TextDocument): void {
    const project = workbench.projectOf(uri);
    if (project && !checked.has(project.root)) check(project);
  }

  function restart(): void {
    for (const root of checked.keys()) forget(root);
    vscode.workspace.textDocuments.forEach(onOpen);
  }

  restart();
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(onOpen),
    vscode.workspace.onDidSaveTextDocument(({ uri }) => onChange(uri)),
    vscode.workspace.onDidCreateFiles(({ files }) => files.forEach(onChange)),
    vscode.workspace.onDidDeleteFiles(({ files }) => files.forEach(onChange)),
    vscode.workspace.onDidRenameFiles(({ files }) =>
      files.flatMap(({ oldUri, newUri }) => [oldUri, newUri]).forEach(onChange),
    ),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration(
      (change) => change.affectsConfiguration("guildbrief") && restart(),
    ),
    { dispose: () => [...checked.keys()].forEach(forget) },
  );
}

function toDiagnostic({ severity, line, message, suggestion }: Problem): vscode.Diagnostic {
  const row = Math.max(line - 1, 0);
  const diagnostic = new vscode.Diagnostic(
    new vscode.Range(row, 0, row, WHOLE_LINE),
    `${message} ${suggestion}`,
    severity === "error" ? vscode.DiagnosticSeverity.Error : vscode.DiagnosticSeverity.Warning,
  );
  diagnostic.source = "guildbrief";
  return diagnostic;
}
