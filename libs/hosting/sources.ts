import { createHash } from "node:crypto";
import { z } from "zod";
import type { RepositoryName } from "../github/index.ts";
import type { Prisma, PromptSource } from "../store/index.ts";
import { sourceError, sourceErrorSchema } from "./errors.ts";

export type Transaction = Prisma.TransactionClient;

/** A source is where prompts are read from. Guilds share one when all of these are equal. */
export type SourceKey = Pick<PromptSource, "reader" | "repository" | "revision" | "folder">;

const parentSchema = z.object({
  /** As `extends` has it. */
  named: z.object({
    address: z.object({ owner: z.string(), name: z.string(), treePath: z.string().optional() }),
    ref: z.string().optional(),
  }),
  /** The guilds on the source that may read it. Unset when all may. */
  allowed: z.array(z.string()).optional(),
  /** Unset unless it was read. `repository` is its owner/name today, in lower case. */
  head: z.object({ repository: z.string(), id: z.string(), commit: z.string() }).optional(),
});

export type ParentState = z.output<typeof parentSchema>;

export const mayInherit = (parent: ParentState | undefined, guildId: string) =>
  parent?.allowed?.includes(guildId) ?? true;

const stateSchema = z
  .object({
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
    parent: parentSchema.optional(),
    /** `error`, under its stored key. */
    trouble: sourceErrorSchema.optional(),
  })
  .transform(({ trouble, ...state }) => ({ ...state, ...(trouble && { error: trouble }) }));

/** What GitHub said about a source at one moment. */
export type SourceState = z.output<typeof stateSchema>;

export const parseState = (stored: unknown): SourceState | undefined => stateSchema.safeParse(stored).data;

/** The stored state only saves requests, so one that this release can't parse counts as none. */
export const lastState = (source: PromptSource): SourceState | undefined =>
  parseState(source.extendedState) ?? parseState(source.state);

/**
 * The source of every guild that writes its prompts in the bot. It names no repository, and its fence is at the
 * end of time, so that no release refreshes it or overwrites what its guilds have saved.
 */
export const EDITOR_SOURCE = { id: "0".repeat(32), reader: null, repository: "", revision: "", folder: "" };
export const END_OF_TIME = new Date("9000-01-01");

export const ON_GITHUB = { repository: { not: EDITOR_SOURCE.repository } };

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

/** Writes to a source, unless a refresh that began later already has. */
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

export const storedState = ({ error, ...state }: SourceState) => ({
  ...state,
  ...(error && { trouble: error }),
});

export const parentKey = ({ parent }: SourceState) =>
  parent ? (parent.head?.repository ?? repositoryKey(parent.named.address)) : null;

/** `accessCheckedAt`: when the refresh began, if it checked access and not only the head. */
export function stateColumns(state: SourceState, accessCheckedAt: Date | undefined) {
  const { snapshotId = null, parent, error: _, ...facts } = state;
  const { repository } = facts;
  const whole = storedState(state);
  // A release that knows no parents would hand their text to any guild, so it is shown a commit with no snapshot,
  // and leaves each guild on what it has. For a private one it would then fetch the child alone, unless told why not.
  const withheld = { ...facts, ...(repository.isPrivate && { trouble: sourceError("outage") }) };
  return {
    state: parent ? withheld : whole,
    extendedState: parent ? whole : {},
    parent: parentKey(state),
    snapshotId,
    repositoryId: String(repository.id),
    failures: 0,
    retryAt: null,
    ...(accessCheckedAt && { seenPublicAt: repository.isPrivate ? null : accessCheckedAt }),
  };
}
