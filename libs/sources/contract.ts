export interface Entry {
  /** From the source's folder, with `/` on every system. */
  path: string;
  size: number;
  symlink: boolean;
  /** Changes whenever the content does. */
  id: string;
}

export interface ReadFile extends Entry {
  /** For a symlink, its target: links are never followed. */
  bytes: Uint8Array;
}

export type Origin =
  | { kind: "folder"; path: string; commit?: string }
  | { kind: "github"; repository: string; folder: string; commit: string };

export interface Contents {
  files: ReadFile[];
  origin: Origin;
  warnings: string[];
}

export interface ReadResult extends Contents {
  /** Whether the files differ from those of this source's previous read. True for the first. */
  changed: boolean;
}

export interface Version {
  commit: string;
  date: Date;
  author: string;
  subject: string;
}

export interface GitHubAccess {
  apiUrl?: string;
  token?: string;
}

export interface SourceOptions {
  /** Picks the paths to read from all that there are. It may throw, to refuse them. */
  select: (entries: Entry[]) => readonly string[];
  /** A branch, tag or commit: of the address, or of the Git repository that the folder is in. */
  ref?: string;
  cwd?: string;
  /** A function is called only for a GitHub address, so that reading a folder loads no GitHub settings. */
  github?: GitHubAccess | (() => Promise<GitHubAccess>);
  /** Where an address's files are kept between runs. Without it, they are kept in memory. */
  cacheDir?: string;
}

export interface Source {
  read(): Promise<ReadResult>;
  /** The commits that touched a file, newest first. */
  history(path: string, limit?: number): Promise<Version[]>;
}

export interface Reader {
  read(): Promise<Contents>;
  history(path: string, limit: number): Promise<Version[]>;
}
