import { resolve } from "node:path";
import type { Reader, Source, SourceOptions } from "./contract.ts";
import { checkFolder, readFolder } from "./folder.ts";

/** A bare `a/b` is a folder, so that a mistyped path is never sent to GitHub. */
export function isRemote(location: string): boolean {
  return /^\s*<?([a-z][a-z\d+]+:\/\/|[\w.-]+@[\w.-]+:|(www\.)?github\.com[/:])/i.test(location);
}

/** Prompt files, from a folder or a GitHub address. Nothing is read, or even loaded, until it is asked for. */
export function openSource(location: string, options: SourceOptions): Source {
  return sourceOf(() => (isRemote(location) ? openRemote(location, options) : openLocal(location, options)));
}

/** For an address that can't be a folder, so that a bare `a/b` is a repository. */
export function openAddress(address: string, options: SourceOptions): Source {
  return sourceOf(() => openRemote(address, options));
}

function sourceOf(openReader: () => Promise<Reader>): Source {
  let reader: Promise<Reader> | undefined;
  const open = () => (reader ??= openReader());
  let previous: string | undefined;

  return {
    async read() {
      const { files, origin, warnings } = await (await open()).read();
      files.sort((a, b) => (a.path < b.path ? -1 : 1));
      const signature = files.map(({ path, id, symlink }) => `${path}\0${id}\0${symlink}`).join("\0");
      const changed = signature !== previous;
      previous = signature;
      return { files, origin, warnings, changed };
    },
    history: async (path, limit = 50) => (await open()).history(path, limit),
  };
}

async function openRemote(address: string, options: SourceOptions): Promise<Reader> {
  const { GitHubReader } = await import("./github.ts");
  const access = typeof options.github === "function" ? await options.github() : options.github;
  return new GitHubReader(address, options, access);
}

async function openLocal(location: string, { cwd = ".", ref, select }: SourceOptions): Promise<Reader> {
  const folder = resolve(cwd, location);
  return {
    async read() {
      checkFolder(folder, location);
      if (ref === undefined) return readFolder(folder, select);
      return (await import("./git.ts")).readAtRef(folder, ref, select);
    },
    async history(path, limit) {
      checkFolder(folder, location);
      return (await import("./git.ts")).readHistory(folder, ref ?? "HEAD", path, limit);
    },
  };
}
