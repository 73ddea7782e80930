// A manager's changes, checked and audited alike for `/digest` and the dashboard.
import type { Discord, Member } from "../../discord/index.ts";
import { type Author, type ChangeRequest, readGuildSettings, recordChange } from "../../hosting/index.ts";
import type { Database, Digest } from "../../store/index.ts";
import { withoutExcluded } from "../privacy/exclusions.ts";
import type { Style } from "../requests/index.ts";
import { checkAccess, type Route } from "./access.ts";
import { createDigest, deleteDigest, pauseDigest, resumeDigest } from "./digests.ts";
import type { Schedule } from "./run-times.ts";

export interface DigestManager {
  db: Database;
  author: Author;
  now: Date;
  /** The function below, which the console has to run as a job. */
  checkRoute(route: Route): Promise<{ notes: string[] }>;
}

/** Throws unless the manager may set up a digest on the route. */
export async function checkRoute(db: Database, discord: Discord, route: Route, manager: Member) {
  const subject = await checkAccess(discord, route, manager);
  const { excludedIds } = await readGuildSettings(db, route.guildId);
  return { notes: (await withoutExcluded(discord, subject, excludedIds)).notes };
}

type Wanted = Omit<Route, "guildId"> & Schedule & Style;

async function create(manager: DigestManager, wanted: Wanted) {
  const { guildId, actor: createdBy } = manager.author;
  const { destinationId, cron, timeZone, type = "detailed", perspective = null, language = null } = wanted;
  const route = { guildId, channelIds: [...new Set(wanted.channelIds)], destinationId };
  const { notes } = await manager.checkRoute(route);
  const settings = { ...route, cron, timeZone, type, perspective, language, createdBy };
  const digest = await createDigest(manager.db, settings, manager.now);
  await audit(manager, "digest-create", digest);
  return { digest, notes };
}

async function pause(manager: DigestManager, digest: Digest): Promise<void> {
  await pauseDigest(manager.db, digest);
  await audit(manager, "digest-pause", digest);
}

/** Resolves to the time of its next run. */
async function resume(manager: DigestManager, digest: Digest): Promise<Date> {
  await manager.checkRoute(digest);
  const nextRunAt = await resumeDigest(manager.db, digest, manager.now);
  await audit(manager, "digest-resume", digest);
  return nextRunAt;
}

async function remove(manager: DigestManager, digest: Digest): Promise<void> {
  await deleteDigest(manager.db, digest);
  await audit(manager, "digest-delete", digest);
}

function audit({ db, author }: DigestManager, action: ChangeRequest["action"], { number }: Digest) {
  return db.$transaction((tx) => recordChange(tx, { ...author, action, detail: `number ${number}` }));
}

export const manageDigest = { create, pause, resume, remove };
