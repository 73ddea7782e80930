import { chmodSync } from "node:fs";
import { delimiter, join, relative } from "node:path";
import { expect, test } from "vitest";
import { findLauncher } from "../../../apps/vscode/src/cli/launcher.ts";
import { findProject } from "../../../apps/vscode/src/project.ts";
import { readSettings } from "../../../apps/vscode/src/settings.ts";
import { tempFolder } from "../../support/binary.ts";

const MAIN = "node_modules/guildbrief/dist/apps/cli/main.js";

function programs(...paths: string[]): string {
  const folder = tempFolder(Object.fromEntries(paths.map((path) => [path, ""])));
  for (const path of paths) chmodSync(join(folder, path), 0o755);
  return folder;
}

test("finds the CLI by its setting, then in the workspace, then on PATH", () => {
  const bin = programs("guildbrief", "other");
  const workspace = programs("node_modules/.bin/guildbrief");
  const env = { PATH: bin };
  expect(findLauncher({ env, workspace, cliPath: join(bin, "other") })).toEqual([join(bin, "other")]);
  expect(findLauncher({ env, workspace })).toEqual([join(workspace, "node_modules/.bin/guildbrief")]);
  expect(findLauncher({ env })).toEqual([join(bin, "guildbrief")]);
  expect(() => findLauncher({ env, cliPath: join(bin, "gone") })).toThrow("There is no file at");
  expect(() => findLauncher({ env: { PATH: relative(".", bin) } })).toThrow("isn't on PATH");
});

test("on Windows, runs the script behind npm's batch file", () => {
  const node = programs("node.exe");
  const global = programs("guildbrief.cmd", MAIN);
  const workspace = programs("node_modules/.bin/guildbrief.cmd", MAIN);
  const search = { platform: "win32", env: { PATH: [global, node].join(delimiter) } } as const;
  expect(findLauncher(search)).toEqual([join(node, "node.exe"), join(global, MAIN)]);
  expect(findLauncher({ ...search, workspace })).toEqual([join(node, "node.exe"), join(workspace, MAIN)]);
  expect(() => findLauncher({ ...search, cliPath: join(programs("my.cmd"), "my.cmd") })).toThrow(
    "needs a shell",
  );
});

const LEVELS: Record<string, object> = {
  cliPath: { globalValue: "~/bin/guildbrief", workspaceValue: "${workspaceFolder}/cli.js" },
  promptDirectory: {
    globalValue: "https://github.com/me/prompts",
    workspaceValue: "a",
    workspaceFolderValue: "b",
  },
  defaultModel: { globalValue: "", workspaceValue: "openai/theirs" },
  maxCostUsd: { globalValue: 0, workspaceValue: 50 },
};
const surroundings = { inspect: (name: string) => LEVELS[name], folder: "/project", home: "/me" };

test("the workspace decides places, and the user decides the model and the cost", () => {
  expect(readSettings({ ...surroundings, isTrusted: true })).toEqual({
    workspace: "/project",
    cwd: "/project",
    cliPath: "/project/cli.js",
    config: { prompt_catalog_dir: "/project/b", default_model: "openai/theirs", max_dollars: 0 },
  });
});

test("an untrusted workspace decides nothing", () => {
  expect(readSettings({ ...surroundings, isTrusted: false })).toEqual({
    cwd: "/me",
    cliPath: "/me/bin/guildbrief",
    config: { prompt_catalog_dir: "https://github.com/me/prompts", max_dollars: 0 },
  });
});

test("a file belongs to the nearest folder of prompts, if there is one", () => {
  const folder = tempFolder({ "bot/PATH": "", "notes/path": "" });
  const projectOf = (file: string) => findProject(join(folder, file), [join(folder, "shared")]);
  expect(projectOf("bot/system/brief.md")).toEqual({ kind: "repository", root: join(folder, "bot") });
  expect(projectOf("bot/.guildbrief/prompts/a.md")).toMatchObject({ kind: "catalog" });
  expect(projectOf("shared/writing/a.md")).toEqual({ kind: "catalog", root: join(folder, "shared") });
  expect(projectOf("notes/a.md")).toBeUndefined();
});
