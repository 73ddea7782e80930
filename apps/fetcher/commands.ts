import { fullName } from "../../libs/github/index.ts";
import {
  AllowanceSpent,
  type Card,
  checkSource,
  choose,
  type CommandJob,
  connectRepository,
  evenOut,
  type Hosting,
  noRepository,
  pinRevision,
  readStanding,
  type Refresher,
  requestCheck,
  type Standing,
  superseded,
} from "../../libs/hosting/index.ts";
import type { Logger } from "../../libs/telemetry/index.ts";
import * as replies from "./replies.ts";

export interface Desk {
  refresher: Refresher;
  hosting: Hosting;
}

type Command<Kind> = CommandJob & { kind: Kind };

export async function runCommand(desk: Desk, command: CommandJob, log: Logger): Promise<Card> {
  if (command.kind === "set") return set(desk, command, log);
  const before = await readStanding(desk.refresher.services.db, command.guildId);
  if (command.kind === "pin") return pin(desk, command, before, log);
  if (!before) return noRepository();
  return command.kind === "test" ? test(desk, before, log) : refresh(desk, before, log);
}

async function set(desk: Desk, { guildId, changeId, address }: Command<"set">, log: Logger) {
  const outcome = await connectRepository(desk.refresher, { id: changeId, guildId }, address, log);
  if ("trouble" in outcome) return replies.notConnected(outcome, { guildId, repository: fullName(address) });
  if (!outcome.applied) return superseded(outcome);
  return report(desk, guildId, (state) => replies.connected(state, outcome));
}

async function pin(desk: Desk, command: Command<"pin">, before: Standing | undefined, log: Logger) {
  const { guildId, changeId, ref } = command;
  const outcome = await pinRevision(desk.refresher, { id: changeId, guildId }, ref, log);
  if ("trouble" in outcome) return before ? replies.notPinned(outcome, before, ref) : noRepository();
  if (!outcome.applied) return superseded(outcome);
  return report(desk, guildId, (state) => replies.pinned(state, outcome));
}

async function test(desk: Desk, { guildId, sourceId }: Standing, log: Logger) {
  await check(desk, { guildId, sourceId, isThorough: true }, log);
  return report(desk, guildId, replies.tested);
}

async function refresh(desk: Desk, before: Standing, log: Logger) {
  const { guildId, sourceId } = before;
  try {
    await check(desk, { guildId, sourceId }, log);
  } catch (error) {
    if (!(error instanceof AllowanceSpent)) throw error;
    await requestCheck(
      desk.refresher.services.cluster,
      { sourceId, guildId, cause: "admin" },
      error.retryAfterMs,
    );
    return replies.refreshPostponed(error.retryAfterMs);
  }
  return report(desk, guildId, (state) => replies.refreshed(state, before));
}

async function check(
  { refresher }: Desk,
  request: { guildId: string; sourceId: string; isThorough?: boolean },
  log: Logger,
) {
  const startedAt = Date.now();
  await checkSource(refresher, { ...request, cause: "admin" }, log);
  const standing = await readStanding(refresher.services.db, request.guildId);
  if (standing?.trouble?.reason === "not-found") await evenOut(refresher, startedAt);
}

/** Replies are made from the guild's own standing, and never from what a check saw on its behalf. */
async function report({ refresher, hosting }: Desk, guildId: string, word: (state: replies.State) => Card) {
  const { db, settings } = refresher.services;
  const standing = await readStanding(db, guildId);
  if (!standing) return noRepository();
  const latest = standing.revoked ? undefined : await hosting.snapshot(standing.latest.snapshotId);
  return word({ standing, choice: choose(standing, settings.hosting.staleMs), latest });
}
