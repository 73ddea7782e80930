import type { Services } from "../../cluster/runtime/index.ts";
import { explainToMember } from "../../discord/index.ts";
import { readGuildSettings } from "../../hosting/index.ts";
import { plainText } from "../admin/index.ts";
import {
  describeSchedule,
  type DigestManager,
  findDigest,
  listDigests,
  manageDigest,
  parseSchedule,
  type Route,
} from "../digests/index.ts";
import type { Style } from "../requests/index.ts";
import { lookUp } from "./jobs.ts";
import type { Admin } from "./sessions.ts";
import { namesIn } from "./view.ts";

export async function readDigests({ db }: Services, { author, view }: Admin) {
  const names = namesIn(view);
  const nameOf = (channelId: string) => plainText(`<#${channelId}>`, names);
  return (await listDigests(db, author.guildId)).map((digest) => ({
    number: digest.number,
    channels: digest.channelIds.map(nameOf),
    destination: nameOf(digest.destinationId),
    schedule: describeSchedule(digest),
    style: [digest.type, digest.perspective, digest.language].filter((word) => word !== null),
    nextRunAt: digest.wakeAt && digest.nextRunAt,
    problem: digest.problem && plainText(explainToMember(digest.problem), names),
  }));
}

type Wanted = Omit<Route, "guildId"> & Style & { schedule: string; timeZone?: string };

export async function createDigest(services: Services, admin: Admin, wanted: Wanted) {
  const timeZone = wanted.timeZone ?? (await readGuildSettings(services.db, admin.author.guildId)).timeZone;
  const schedule = parseSchedule(wanted.schedule, timeZone);
  const { digest, notes } = await manageDigest.create(managerOf(services, admin), { ...wanted, ...schedule });
  return { number: digest.number, notes };
}

export async function changeDigest(
  services: Services,
  admin: Admin,
  { number, action }: { number: number; action: "pause" | "resume" | "remove" },
): Promise<void> {
  const digest = await findDigest(services.db, admin.author.guildId, number);
  await manageDigest[action](managerOf(services, admin), digest);
}

function managerOf(services: Services, { author }: Admin): DigestManager {
  return {
    db: services.db,
    author,
    now: new Date(),
    checkRoute: ({ channelIds, destinationId }) =>
      lookUp(services, author, { kind: "digest", channelIds, destinationId }),
  };
}
