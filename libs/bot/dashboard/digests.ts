import type { Services } from "../../cluster/runtime/index.ts";
import { explainToMember } from "../../discord/index.ts";
import { plainText } from "../admin/index.ts";
import { type DigestManager, describeSchedule, listDigests } from "../digests/index.ts";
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

export function digestManager(services: Services, { author }: Admin): DigestManager {
  return {
    db: services.db,
    author,
    now: new Date(),
    checkRoute: ({ channelIds, destinationId }) =>
      lookUp(services, author, { kind: "digest", channelIds, destinationId }),
  };
}
