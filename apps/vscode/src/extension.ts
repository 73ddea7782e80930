import * as vscode from "vscode";
import { count } from "../../../libs/base/wording.ts";
import { registerCompletion } from "./authoring/completion.ts";
import { createPrompt } from "./authoring/create-prompt.ts";
import { registerDiagnostics } from "./authoring/diagnostics.ts";
import { previewPrompt } from "./authoring/preview.ts";
import { Notifier } from "./editor/notifier.ts";
import type { Services } from "./editor/services.ts";
import { Workbench } from "./editor/workbench.ts";
import { runPromptCommand } from "./running/run-prompt.ts";

export function activate({ subscriptions, extensionUri }: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("guildbrief", { log: true });
  // oxlint-disable-next-line node/no-process-env -- searched for PATH, and handed on to the CLI
  const services = { workbench: new Workbench(process.env, log), notifier: new Notifier(log) };
  const closing = new AbortController();

  const command = (name: string, action: () => Promise<void>) =>
    vscode.commands.registerCommand(`guildbrief.${name}`, () =>
      action().catch((error: unknown) => services.notifier.fail(error)),
    );

  subscriptions.push(
    // A run must not go on spending after its window has closed.
    new vscode.Disposable(() => closing.abort()),
    command("runPrompt", runPromptCommand(services, closing.signal)),
    command("refreshCatalog", () => refreshCatalog(services)),
    command("createPrompt", () => createPrompt(services)),
    command("previewPrompt", () => previewPrompt(services, extensionUri)),
    registerDiagnostics(services),
    registerCompletion(services),
    log,
  );
}

async function refreshCatalog({ workbench, notifier }: Services): Promise<void> {
  workbench.forget();
  const { prompts, warnings } = await workbench.listPrompts(vscode.window.activeTextEditor?.document.uri);
  notifier.done(`The catalog has ${count(prompts.length, "prompt")}.`, warnings);
}
