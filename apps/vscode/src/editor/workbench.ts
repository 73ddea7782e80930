import { homedir } from "node:os";
import * as vscode from "vscode";
import type { Environment } from "../../../../libs/config/environment/index.ts";
import { type Client, openClient, type Project } from "../cli/client.ts";
import { findLauncher } from "../cli/launcher.ts";
import type { Listing } from "../cli/responses.ts";
import { findProject } from "../project.ts";
import { readSettings, type Settings } from "../settings.ts";

/** The settings and the CLI that apply to a file. Each folder of a workspace has its own. */
export class Workbench {
  /** Where listed prompts came from, which includes folders that only the CLI's configuration names. */
  readonly #catalogFolders = new Set<string>();
  readonly #clients = new Map<string, Promise<Client>>();
  readonly #env: Environment;
  readonly #log: vscode.LogOutputChannel;

  constructor(env: Environment, log: vscode.LogOutputChannel) {
    this.#env = env;
    this.#log = log;
  }

  settingsFor(file: vscode.Uri | undefined): Settings {
    const folder =
      (file && vscode.workspace.getWorkspaceFolder(file)) ?? vscode.workspace.workspaceFolders?.[0];
    const configuration = vscode.workspace.getConfiguration("guildbrief", folder);
    return readSettings({
      inspect: (name) => configuration.inspect(name),
      folder: folder?.uri.fsPath,
      isTrusted: vscode.workspace.isTrusted,
      home: homedir(),
    });
  }

  async clientFor(file: vscode.Uri | undefined): Promise<Client> {
    const { cliPath, workspace, cwd, config } = this.settingsFor(file);
    const launcher = findLauncher({ cliPath, workspace, env: this.#env });
    const key = JSON.stringify([launcher, cwd, config]);
    const client =
      this.#clients.get(key) ??
      openClient({ launcher, cwd, config, env: this.#env, log: (line) => this.#log.info(line) });
    this.#clients.set(key, client);
    // Forgotten on failure, so that a mended CLI works without a reload.
    client.catch(() => this.#clients.delete(key));
    return client;
  }

  async listPrompts(file: vscode.Uri | undefined): Promise<Listing> {
    const listing = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Window, title: "Reading prompts" },
      async () => (await this.clientFor(file)).list(),
    );
    for (const { location } of listing.prompts) this.#catalogFolders.add(location);
    return listing;
  }

  projectOf(file: vscode.Uri): Project | undefined {
    if (file.scheme !== "file") return undefined;
    const configured = this.settingsFor(file).config.prompt_catalog_dir;
    return findProject(file.fsPath, [...this.#catalogFolders, ...(configured ? [configured] : [])]);
  }

  forget(): void {
    this.#clients.clear();
    this.#catalogFolders.clear();
  }
}
