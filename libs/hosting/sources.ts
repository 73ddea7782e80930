import { createHash } from "node:crypto";
import { z } from "zod";
import type { RepositoryName } from "../github/index.ts";
import type { Prisma, PromptSource } from "../store/index.ts";
import { troubleSchema } from "./trouble.ts";

export type Transaction = Prisma.TransactionClient;

/** What makes two guilds' sources one and the same. */
export type SourceKey = Pick<PromptSource, "reader" | "repository" | "revision" | "folder">;

const readingSchema = z.object({
  repository: z.object({
    id: z.number(),
    owner: z.string(),
    name: z.string(),
    isPrivate: z.boolean(),
    defaultBranch: z.string(),
  }),
  viaApp: z.boolean(),
  /** The source's revision is gone, so the default branch was read instead. */
  refGone: z.boolean(),
  commit: z.string(),
  /** Unset when the commit was refused. */
  snapshotId: z.string().optional(),
  trouble: troubleSchema.optional(),
});

/** What GitHub said about a source at one moment. */
export type Reading = z.output<typeof readingSchema>;

/** A reading only saves requests, so one that another release wrote differently counts as none. */
export const lastReading = (source: PromptSource): Reading | undefined =>
  readingSchema.safeParse(source.reading).data;

export const repositoryKey = ({ owner, name }: RepositoryName) => `${owner}/${name}`.toLowerCase();

export function nameOf(repository: string): RepositoryName {
  const [owner = "", name = ""] = repository.split("/");
  return { owner, name };
}

export function sourceIdOf({ reader, repository, revision, folder }: SourceKey): string {
  const identity = JSON.stringify([reader, repository, revision, folder]);
  return createHash("sha256").update(identity).digest("hex").slice(0, 32);
}

/** Finds or creates a source, and locks its row until the transaction ends. */
export function ensureSource(tx: Transaction, key: SourceKey): Promise<PromptSource> {
  const { reader, repository, revision, folder } = key;
  const id = sourceIdOf(key);
  return tx.promptSource.upsert({
    where: { id },
    create: { id, reader, repository, revision, folder, fence: new Date(0) },
    update: { repository },
  });
}

/** Fences are read from the database's clock, because the workers' own may disagree. */
export async function newFence(db: Transaction): Promise<Date> {
  const [{ ms }] = await db.$queryRaw<[{ ms: number }]>`
    SELECT floor(extract(epoch FROM clock_timestamp()) * 1000)::float8 AS ms`;
  return new Date(ms);
}

/** Writes to a source, unless a check that began later already has. */
export async function writeFenced(
  tx: Transaction,
  id: string,
  fence: Date,
  data: Prisma.PromptSourceUncheckedUpdateManyInput,
): Promise<boolean> {
  const { count } = await tx.promptSource.updateMany({
    where: { id, fence: { lte: fence } },
    data: { ...data, fence },
  });
  return count > 0;
}

/** `inspectedAt`: when the check began, if it asked about the repository itself and not only about its head. */
export function readingColumns(reading: Reading, inspectedAt: Date | undefined) {
  const { repository, snapshotId = null } = reading;
  return {
    reading,
    snapshotId,
    repositoryId: String(repository.id),
    failures: 0,
    retryAt: null,
    ...(inspectedAt && { seenPublicAt: repository.isPrivate ? null : inspectedAt }),
  };
}
