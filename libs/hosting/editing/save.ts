import { storable } from "../../base/storable.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { isError, type Problem } from "../../prompts/index.ts";
import { announce } from "../events.ts";
import { auditRow, latestPromptsChange, lockConfig } from "../guilds/changes.ts";
import { subscribe } from "../guilds/pointer.ts";
import type { Author } from "../guilds/settings.ts";
import { errorColumns, readStatus, type Version } from "../guilds/status.ts";
import { readVariables } from "../guilds/variables.ts";
import type { StoredFile } from "../snapshots/format.ts";
import { loadFiles, storeSnapshot } from "../snapshots/store.ts";
import { EDITOR_SOURCE, END_OF_TIME, type Transaction } from "../sources.ts";
import { checkDraft, type Edits } from "./draft.ts";

const COMMIT_LENGTH = 40;
const MAX_AUDIT_DETAIL = 200;

export interface Save {
  /** The `commit` of the version in use when the editor was opened. Unset if the prompts were the built-in ones. */
  base: string | undefined;
  edits: Edits;
}

export type SaveResult =
  | { outcome: "saved"; version: Version; problems: Problem[] }
  | { outcome: "invalid"; problems: Problem[] }
  /** The prompts have changed since `base`. Saving again with `current` as the base overrules that. */
  | { outcome: "conflict"; current: string | undefined; actor: string | undefined }
  /** The bot never writes to GitHub. */
  | { outcome: "has-repository" };

const AUDITED = { saved: "applied", invalid: "failed", conflict: "superseded", "has-repository": "failed" };

/** Makes edited files a guild's live version, and removes its pin. Every attempt is audited. */
export async function saveEdits(services: Services, author: Author, save: Save): Promise<SaveResult> {
  const result = await services.db.$transaction(async (tx) => {
    await lockConfig(tx, author.guildId);
    const result = await trySave(tx, author.guildId, save);
    const detail = storable(Object.keys(save.edits).join(", "), MAX_AUDIT_DETAIL);
    const entry = auditRow({ ...author, action: "edit", detail });
    await tx.configChange.create({ data: { ...entry, outcome: AUDITED[result.outcome] } });
    return result;
  });
  if (result.outcome === "saved") await announce(services, [author.guildId]);
  return result;
}

async function trySave(tx: Transaction, guildId: string, { base, edits }: Save): Promise<SaveResult> {
  const status = await readStatus(tx, guildId);
  if (status?.repository) return { outcome: "has-repository" };
  const inUse = status?.pin ?? status?.latest;
  if (inUse?.commit !== base) {
    const { actor } = (await latestPromptsChange(tx, guildId)) ?? {};
    return { outcome: "conflict", current: inUse?.commit, actor };
  }

  const before = inUse ? await loadFiles(tx, inUse.snapshotId) : [];
  const { files, problems } = checkDraft(before, edits, await readVariables(tx, guildId));
  if (problems.some(isError)) return { outcome: "invalid", problems };
  return { outcome: "saved", version: await publish(tx, guildId, files), problems };
}

async function publish(tx: Transaction, guildId: string, files: StoredFile[]): Promise<Version> {
  // No two guilds share a snapshot, so that erasing one guild erases its text.
  const repositoryId = `guild-${guildId}`;
  const snapshotId = await storeSnapshot(tx, { repositoryId, folder: "" }, files);
  const version = { snapshotId, commit: snapshotId.slice(0, COMMIT_LENGTH) };

  const { id: sourceId, repository } = EDITOR_SOURCE;
  await tx.promptSource.upsert({
    where: { id: sourceId },
    create: { ...EDITOR_SOURCE, fence: END_OF_TIME },
    update: { repository },
  });
  const placement = { sourceId, repository, repositoryId, followsDefault: false, isPrivate: false };
  await subscribe(
    tx,
    guildId,
    { ...placement, confirmedAt: END_OF_TIME, ...errorColumns(undefined) },
    version,
  );
  return version;
}
