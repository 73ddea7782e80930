import * as vscode from "vscode";
import { Failure } from "../../../../libs/base/failure.ts";
import { count } from "../../../../libs/base/wording.ts";
import { explain, plain } from "../wording.ts";

const SHOW_LOG = "Show Log";
const OPEN_SETTINGS = "Open Settings";

/** The failures that a setting can mend, by code. */
const SETTINGS = new Map([
  ["CLI_NOT_FOUND", "guildbrief.cliPath"],
  ["CLI_TOO_OLD", "guildbrief.cliPath"],
  ["BUDGET_EXCEEDED", "guildbrief.maxCostUsd"],
  ["MODEL_NOT_FOUND", "guildbrief.defaultModel"],
  ["FOLDER_NOT_FOUND", "guildbrief.promptDirectory"],
]);

/** Every notification passes through here, so that none makes a link of a prompt's or a model's words. */
export class Notifier {
  readonly #log: vscode.LogOutputChannel;
  readonly #reported = new Set<string>();

  constructor(log: vscode.LogOutputChannel) {
    this.#log = log;
  }

  done(message: string, warnings: string[] = []): void {
    this.#log.info(message);
    for (const warning of warnings) this.#log.warn(warning);
    const [first, ...others] = warnings;
    // Without a button, a notification is cut to one line.
    if (first === undefined)
      return void this.#follow(vscode.window.showInformationMessage(plain(message), SHOW_LOG));
    const more = others.length > 0 ? ` The log has ${count(others.length, "more warning")}.` : "";
    void this.#follow(vscode.window.showWarningMessage(plain(`${message} ${first}${more}`), SHOW_LOG));
  }

  fail(error: unknown): void {
    this.#record(error);
    const setting = error instanceof Failure ? SETTINGS.get(error.code) : undefined;
    const buttons = setting ? [OPEN_SETTINGS, SHOW_LOG] : [SHOW_LOG];
    void this.#follow(vscode.window.showErrorMessage(plain(explain(error)), ...buttons), setting);
  }

  /** For work that nobody asked for, which would otherwise complain at every save. */
  failOnce(error: unknown): void {
    const explanation = explain(error);
    if (this.#reported.has(explanation)) return this.#record(error);
    this.#reported.add(explanation);
    this.fail(error);
  }

  #record(error: unknown): void {
    this.#log.error(error instanceof Error && !(error instanceof Failure) ? error : explain(error));
  }

  async #follow(button: Thenable<string | undefined>, setting?: string): Promise<void> {
    const pressed = await button;
    if (pressed === SHOW_LOG) this.#log.show(true);
    if (pressed === OPEN_SETTINGS)
      await vscode.commands.executeCommand("workbench.action.openSettings", setting);
  }
}
