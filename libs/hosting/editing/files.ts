import { decodeText } from "../../base/text/index.ts";
import { branchOf } from "../../github/index.ts";
import { ALLOWED_GUILDS_FILE, foldPath } from "../../prompts/index.ts";
import { type GuildStatus, readStatus, type Version } from "../guilds/status.ts";
import { readVersions } from "../guilds/versions.ts";
import type { StoredFile } from "../snapshots/format.ts";
import { loadFiles } from "../snapshots/store.ts";
import type { Transaction } from "../sources.ts";

export interface VersionFiles {
  status: GuildStatus;
  version: Version;
  files: StoredFile[];
}

/**
 * The files of the version in use, or of another in the guild's history. Nothing if the guild has no such
 * version, or has lost its right to it.
 */
export async function readVersionFiles(
  db: Transaction,
  guildId: string,
  snapshotId?: string,
): Promise<VersionFiles | undefined> {
  const status = await readStatus(db, guildId);
  if (!status || status.revoked) return undefined;
  const inUse = status.pin ?? status.latest;
  const version =
    snapshotId === undefined
      ? inUse
      : [inUse, ...(await readVersions(db, guildId))].find((held) => held.snapshotId === snapshotId);
  if (!version) return undefined;
  const files = await loadFiles(db, version.snapshotId);
  // Which other servers share a repository is none of this one's business.
  return { status, version, files: files.filter(({ path }) => foldPath(path) !== ALLOWED_GUILDS_FILE) };
}

export const textOf = ({ bytes }: StoredFile) => decodeText(bytes).text;

export async function zipFiles(files: StoredFile[]): Promise<Uint8Array> {
  const { zipSync } = await import("fflate");
  const own = files.filter(({ symlink, inherited }) => !symlink && !inherited);
  return zipSync(Object.fromEntries(own.map(({ path, bytes }) => [path, bytes])));
}

/** Where GitHub lets a person change a file of the guild's repository, or add it. */
export function editorLink({ repository, revision, folder }: GuildStatus, path: string, exists: boolean) {
  const encode = (text: string) =>
    text.replaceAll(/[^/]+/g, encodeURIComponent).replaceAll("(", "%28").replaceAll(")", "%29");
  const file = encode(folder ? `${folder}/${path}` : path);
  const branch = branchOf(revision);
  const home = `https://github.com/${repository}`;
  // A tag or a commit can be shown, but not edited.
  if (!branch) return `${home}/${exists ? `blob/${encode(revision)}/${file}` : `tree/${encode(revision)}`}`;
  return exists ? `${home}/edit/${encode(branch)}/${file}` : `${home}/new/${encode(branch)}?filename=${file}`;
}
