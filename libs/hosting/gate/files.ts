import type { FileEntry, RepositoryFile } from "../../prompts/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import { checkGuildAccess } from "../refresh/admin-change.ts";
import { type ErrorResult, ReadFailed, withRepositoryLock } from "../refresh/context.ts";
import type { Refresher } from "../refresh/refresher.ts";
import { findPending } from "./attempts.ts";
import type { VerdictKey } from "./verdicts.ts";

interface HeldCommit {
  /** The same for all guilds that hold this folder at this commit. */
  id: string;
  read: (select: (entries: FileEntry[]) => string[]) => Promise<RepositoryFile[]>;
}

/** Lets `work` read the commit that a verdict waits on, for the files that a snapshot lacks. Nothing, if none waits. */
export async function withHeldCommit<Value>(
  refresher: Refresher,
  key: VerdictKey,
  log: Logger,
  work: (held: HeldCommit) => Promise<Value>,
): Promise<Value | ErrorResult | undefined> {
  const { db, settings } = refresher.services;
  const { guildId, commit } = key;
  const subscription = await db.subscription.findUnique({ where: { guildId }, include: { source: true } });
  if (!subscription || !(await findPending(db, key))) return undefined;

  const { reader, repository: name, folder } = subscription.source;
  // An allowance of its own, since the refresh that found the commit has just used much of the guild's.
  const scope = { reader, repository: name, payer: `${guildId}-evals`, isUrgent: false, log };
  return withRepositoryLock(refresher, scope, (context) => {
    async function open() {
      const access = await checkGuildAccess(context, guildId);
      if ("error" in access) throw new ReadFailed(access);
      // No part of a transcript is kept for a second try, so running out midway would mean never finishing.
      const client = context.client(access.credential, { prepaid: true });
      const { repository } = access;
      const tree = await client.tree(repository, commit, folder, settings.hosting.guildRequestsPerMinute);
      return { client, repository, tree };
    }
    let opening: ReturnType<typeof open> | undefined;
    const read: HeldCommit["read"] = async (select) => {
      const { client, repository, tree } = await (opening ??= open());
      return client.download(repository, tree, select(tree.entries));
    };
    const id = `${subscription.repositoryId}:${commit}:${folder}`;
    return work({ id, read }).catch((error: unknown) => context.toErrorResult(error));
  });
}
