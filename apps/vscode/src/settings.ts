import { join, resolve } from "node:path";
import type { ConnectionOptions } from "./cli/connection.ts";

const ADDRESS = /^(?:https?:\/\/|github\.com\/)/i;

/** One setting at each level, as the editor's `inspect` gives it. */
type Levels = Partial<Record<`${"default" | "global" | "workspace" | "workspaceFolder"}Value`, unknown>>;

export interface Surroundings {
  inspect: (name: string) => Levels | undefined;
  folder: string | undefined;
  isTrusted: boolean;
  home: string;
}

export interface Settings {
  /** Only a trusted one. */
  workspace: string | undefined;
  /** Where the CLI runs, and so finds `.env` and `.guildbrief`. Relative paths start here. */
  cwd: string;
  cliPath: string | undefined;
  variablesFile: string | undefined;
  config: ConnectionOptions["config"];
}

/** A project decides where its prompts and tools are. Whoever pays decides the model and the cost. */
export function readSettings({ inspect, folder, isTrusted, home }: Surroundings): Settings {
  const workspace = isTrusted ? folder : undefined;
  const cwd = workspace ?? home;

  function candidates(name: string, owner: "project" | "user"): unknown[] {
    const { workspaceFolderValue, workspaceValue, globalValue, defaultValue } = inspect(name) ?? {};
    const project = isTrusted ? [workspaceFolderValue, workspaceValue] : [];
    return owner === "project"
      ? [...project, globalValue, defaultValue]
      : [globalValue, ...project, defaultValue];
  }

  function pathOf(name: string): string | undefined {
    const path = candidates(name, "project").find(isText)?.trim();
    if (path === undefined || ADDRESS.test(path)) return path;
    if (/^~(?:[/\\]|$)/.test(path)) return join(home, path.slice(1));
    return resolve(cwd, path.replace(/^\$\{workspaceFolder\}/, "."));
  }

  return {
    workspace,
    cwd,
    cliPath: pathOf("cliPath"),
    variablesFile: pathOf("variablesFile"),
    config: {
      prompt_catalog_dir: pathOf("promptDirectory"),
      default_model: candidates("defaultModel", "user").find(isText),
      // A mistyped cap is passed on for the CLI to refuse, since ignoring it could cost money.
      max_dollars: candidates("maxCostUsd", "user").find((value) => value != null),
    },
  };
}

function isText(value: unknown): value is string {
  return typeof value === "string" && value.trim() !== "";
}
