import { readdirSync } from "node:fs";
import { basename, dirname, isAbsolute, relative, sep } from "node:path";
import type { Project } from "./cli/client.ts";

const REPOSITORY_MARKS = new Set(["PATH", "schema-version"]);

/** The nearest folder of prompts above a file. It starts no process, as every saved file is asked about. */
export function findProject(file: string, catalogFolders: string[]): Project | undefined {
  for (let root = dirname(file); root !== dirname(root); root = dirname(root)) {
    if (isWorkspaceCatalog(root) || catalogFolders.some((folder) => isSameFolder(folder, root)))
      return { kind: "catalog", root };
    if (isRepository(root)) return { kind: "repository", root };
  }
  return undefined;
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

function isWorkspaceCatalog(folder: string): boolean {
  return basename(folder) === "prompts" && basename(dirname(folder)) === ".guildbrief";
}

/** `relative` knows that Windows ignores case. A GitHub address is no folder. */
function isSameFolder(location: string, folder: string): boolean {
  return isAbsolute(location) && relative(location, folder) === "";
}

/** By listing, since some disks would take any file named "path" for PATH. */
function isRepository(folder: string): boolean {
  try {
    return readdirSync(folder, { withFileTypes: true }).some(
      (entry) => entry.isFile() && REPOSITORY_MARKS.has(entry.name),
    );
  } catch {
    return false;
  }
}
