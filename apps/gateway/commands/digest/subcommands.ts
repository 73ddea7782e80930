import type { InteractionEditReplyOptions } from "discord.js";
import * as digests from "../../../../libs/bot/digests/index.ts";
import {
  describeNextRun,
  describeRoute,
  listEmbed,
  manageDigest,
} from "../../../../libs/bot/digests/index.ts";
import { type Discord, escapeText, memberOf, timestamp } from "../../../../libs/discord/index.ts";
import { readGuildSettings } from "../../../../libs/hosting/index.ts";
import type { Database } from "../../../../libs/store/index.ts";
import type { CommandInteraction } from "../../command.ts";
import { readStyle } from "../summarize/options.ts";
import { MORE_CHANNELS } from "./definition.ts";

interface Request {
  interaction: CommandInteraction;
  db: Database;
  discord: Discord;
  now: Date;
}

type Subcommand = (request: Request) => Promise<string | InteractionEditReplyOptions>;

function managerOf({ interaction: { guildId, member }, db, discord, now }: Request): digests.DigestManager {
  const author = { guildId, actor: member.id };
  return { db, now, author, checkRoute: (route) => digests.checkRoute(db, discord, route, memberOf(member)) };
}

async function create(request: Request) {
  const { interaction } = request;
  const { options, guildId, channelId } = interaction;
  const timeZone = options.getString("timezone") ?? (await readGuildSettings(request.db, guildId)).timeZone;
  const schedule = digests.parseSchedule(options.getString("schedule", true), timeZone);
  const named = ["channel", ...MORE_CHANNELS].flatMap((name) => options.getChannel(name)?.id ?? []);
  const { digest, notes } = await manageDigest.create(managerOf(request), {
    ...schedule,
    ...readStyle(interaction),
    channelIds: named.length > 0 ? named : [channelId],
    destinationId: options.getChannel("post_in")?.id ?? channelId,
  });
  return [
    `Created digest ${digest.number}: ${describeRoute(digest)}, ${escapeText(digests.describeSchedule(digest))}.`,
    `The first is due ${describeNextRun(digest.nextRunAt)}, and covers everything since ${timestamp(digest.coveredUntil)}.`,
    ...notes,
  ].join("\n");
}

async function list({ interaction, db }: Request) {
  const all = await digests.listDigests(db, interaction.guildId);
  if (all.length === 0) return "This server has no digests. Try `/digest create schedule:daily 09:00`.";
  return { embeds: [listEmbed(all)] };
}

function chosenDigest({ interaction, db }: Request) {
  return digests.findDigest(db, interaction.guildId, interaction.options.getInteger("digest", true));
}

async function pause(request: Request) {
  const digest = await chosenDigest(request);
  if (!digest.wakeAt) return `Digest ${digest.number} is already paused.`;
  await manageDigest.pause(managerOf(request), digest);
  return `Paused digest ${digest.number}. Restart it with \`/digest resume\`.`;
}

async function resume(request: Request) {
  const digest = await chosenDigest(request);
  if (digest.wakeAt)
    return `Digest ${digest.number} isn't paused. It is due ${describeNextRun(digest.nextRunAt)}.`;
  const next = describeNextRun(await manageDigest.resume(managerOf(request), digest));
  return `Resumed digest ${digest.number}. It is due ${next}, and covers everything since ${timestamp(digest.coveredUntil)}.`;
}

async function remove(request: Request) {
  const digest = await chosenDigest(request);
  await manageDigest.remove(managerOf(request), digest);
  return `Deleted digest ${digest.number}: ${describeRoute(digest)}. What it has posted stays.`;
}

export const subcommands: Record<string, Subcommand> = { create, list, pause, resume, delete: remove };
