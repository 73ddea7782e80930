import { dirname, extname } from "node:path";
import * as vscode from "vscode";
import type { OutputFiles } from "../cli/run.ts";
import { plain } from "../wording.ts";
import { type OnConflict, saveOutput } from "./save-output.ts";

const FRONT_MATTER = /^\uFEFF?---\r?\n[^]*?\n---\r?\n/;

const LANGUAGES = new Map([
  [".md", "markdown"],
  [".json", "json"],
]);

/** Saves the result beside its original and opens it. One that isn't saved is opened all the same. */
export async function showOutput(original: vscode.Uri, files: OutputFiles): Promise<string | undefined> {
  let path: string | undefined;
  try {
    if (original.scheme === "file")
      path = await saveOutput(dirname(original.fsPath), files, askAboutConflict);
    return path;
  } finally {
    const [{ name, content }] = files;
    const document = await (path
      ? vscode.workspace.openTextDocument(path)
      : vscode.workspace.openTextDocument({ content, language: LANGUAGES.get(extname(name)) }));
    const editor = await vscode.window.showTextDocument(document, {
      viewColumn: vscode.ViewColumn.Beside,
      preserveFocus: true,
      preview: false,
    });
    // The provenance fills a screen, and it is the answer that was asked for.
    const answerLine = (FRONT_MATTER.exec(content)?.[0] ?? "").split("\n").length - 1;
    editor.revealRange(new vscode.Range(answerLine, 0, answerLine, 0), vscode.TextEditorRevealType.AtTop);
  }
}

const askAboutConflict: OnConflict = async (name) => {
  const choice = await vscode.window.showWarningMessage(
    plain(`${name} already exists.`),
    { modal: true, detail: "If you cancel, the result opens without being saved." },
    { title: "Keep Both", decision: "keep-both" } as const,
    { title: "Replace", decision: "replace" } as const,
  );
  return choice?.decision;
};
