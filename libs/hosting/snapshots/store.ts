import type { PromptSnapshot } from "../../store/index.ts";
import type { Transaction } from "../sources.ts";
import { packFiles, snapshotIdOf, type StoredFile, unpackFiles } from "./format.ts";

export type Place = Pick<PromptSnapshot, "repositoryId" | "folder"> &
  Partial<Pick<PromptSnapshot, "parent" | "parentId" | "parentCommit" | "parentIsPrivate">>;

/** Resolves to the snapshot's id. */
export async function storeSnapshot(db: Transaction, place: Place, files: StoredFile[]): Promise<string> {
  const id = snapshotIdOf(
    place.parentId ? `${place.repositoryId} ${place.parentId}` : place.repositoryId,
    place.folder,
    files,
  );
  const packed = await packFiles(files);
  await db.promptSnapshot.upsert({
    where: { id },
    create: { id, ...place, files: packed, size: packed.length },
    update: { ...place, usedAt: new Date() },
    select: { id: true },
  });
  return id;
}

export async function loadFiles(db: Transaction, id: string): Promise<StoredFile[]> {
  const { files } = await db.promptSnapshot.findUniqueOrThrow({ where: { id }, select: { files: true } });
  return unpackFiles(files);
}
