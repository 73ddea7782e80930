import { fullName } from "../../github/index.ts";
import {
  AllowanceSpent,
  choose,
  type CommandJob,
  connectRepository,
  delayRefusal,
  type GuildStatus,
  type Hosting,
  pinRevision,
  readExperiment,
  readStatus,
  readVariables,
  readVersionFiles,
  type Refresher,
  refreshSource,
  requestRefresh,
  retryVerdict,
  startExperiment,
  zipFiles,
} from "../../hosting/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import type { Card } from "./card.ts";
import { noRepository, superseded } from "./phrases.ts";
import * as replies from "./replies/fetched.ts";

export interface Fetcher {
  refresher: Refresher;
  hosting: Hosting;
}

type Command<Kind> = CommandJob & { kind: Kind };

export async function runCommand(fetcher: Fetcher, command: CommandJob, log: Logger): Promise<Card> {
  if (command.kind === "set") return set(fetcher, command, log);
  const before = await readStatus(fetcher.refresher.services.db, command.guildId);
  if (command.kind === "pin") return pin(fetcher, command, before, log);
  if (command.kind === "experiment") return experiment(fetcher, command, before, log);
  if (!before?.repository) return noRepository();
  return command.kind === "test" ? test(fetcher, before, log) : refresh(fetcher, before, log);
}

async function set(fetcher: Fetcher, { guildId, changeId, address }: Command<"set">, log: Logger) {
  const { db } = fetcher.refresher.services;
  const before = await readStatus(db, guildId);
  const written = before?.repository === "" ? await readVersionFiles(db, guildId) : undefined;
  const result = await connectRepository(fetcher.refresher, { id: changeId, guildId }, address, log);
  if ("error" in result) return replies.notConnected(result, { guildId, repository: fullName(address) });
  if (!result.applied) return superseded(result);
  const replaced = written && (await zipFiles(written.files));
  return report(fetcher, guildId, (current) => replies.connected(current, result, replaced));
}

async function pin(fetcher: Fetcher, command: Command<"pin">, before: GuildStatus | undefined, log: Logger) {
  const { guildId, changeId, ref } = command;
  const result = await pinRevision(fetcher.refresher, { id: changeId, guildId }, ref, log);
  if ("error" in result) return before ? replies.pinRefused(result, before, ref) : noRepository();
  if (!result.applied) return superseded(result);
  return report(fetcher, guildId, (current) => replies.pinned(current, result));
}

async function experiment(
  { refresher }: Fetcher,
  command: Command<"experiment">,
  status: GuildStatus | undefined,
  log: Logger,
) {
  const { guildId, changeId, branch } = command;
  const result = await startExperiment(refresher, { id: changeId, guildId }, command, log);
  if (!status) return noRepository();
  if ("error" in result) return replies.experimentNotStarted(result, status, branch);
  const started = result.applied && (await readExperiment(refresher.services.db, guildId));
  return started ? replies.experimentStarted(started, status) : superseded(result);
}

async function test(fetcher: Fetcher, { guildId, sourceId }: GuildStatus, log: Logger) {
  await refreshNow(fetcher, { guildId, sourceId, isThorough: true }, log);
  return report(fetcher, guildId, replies.tested);
}

async function refresh(fetcher: Fetcher, before: GuildStatus, log: Logger) {
  const { guildId, sourceId } = before;
  try {
    await refreshNow(fetcher, { guildId, sourceId }, log);
  } catch (error) {
    if (!(error instanceof AllowanceSpent)) throw error;
    await requestRefresh(
      fetcher.refresher.services.cluster,
      { sourceId, guildId, cause: "admin" },
      error.retryAfterMs,
    );
    return replies.refreshPostponed(error.retryAfterMs);
  }
  await retryVerdict(fetcher.refresher.services, guildId);
  return report(fetcher, guildId, (current) => replies.refreshed(current, before));
}

async function refreshNow(
  { refresher }: Fetcher,
  request: { guildId: string; sourceId: string; isThorough?: boolean },
  log: Logger,
) {
  const startedAt = Date.now();
  await refreshSource(refresher, { ...request, cause: "admin" }, log);
  const status = await readStatus(refresher.services.db, request.guildId);
  if (status?.error?.reason.endsWith("not-found")) await delayRefusal(refresher, startedAt);
}

/** Replies come from the guild's own status. A refresh's result may hold what the guild has no right to see. */
async function report(
  { refresher, hosting }: Fetcher,
  guildId: string,
  reply: (report: replies.Report) => Card,
) {
  const { db, settings } = refresher.services;
  const status = await readStatus(db, guildId);
  if (!status) return noRepository();
  const latest = status.revoked ? undefined : await hosting.snapshot(status.latest.snapshotId);
  return reply({
    status,
    choice: choose(status, settings.hosting.staleMs),
    latest,
    variables: await readVariables(db, guildId),
  });
}
