import type { InteractionEditReplyOptions } from "discord.js";
import * as digests from "../../../../libs/bot/digests/index.ts";
import { describeNextRun, describeRoute, listEmbed } from "../../../../libs/bot/digests/index.ts";
import { withoutExcluded } from "../../../../libs/bot/privacy/index.ts";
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

async function create({ interaction, db, discord, now }: Request) {
  const { options, guildId, channelId, member } = interaction;
  const server = await readGuildSettings(db, guildId);
  const timeZone = options.getString("timezone") ?? server.timeZone;
  const schedule = digests.parseSchedule(options.getString("schedule", true), timeZone);
  const named = ["channel", ...MORE_CHANNELS].flatMap((name) => options.getChannel(name)?.id ?? []);
  const route = {
    guildId,
    channelIds: named.length > 0 ? [...new Set(named)] : [channelId],
    destinationId: options.getChannel("post_in")?.id ?? channelId,
  };
  const subject = await digests.checkAccess(discord, route, memberOf(member));
  const { notes } = await withoutExcluded(discord, subject, server.excludedIds);

  const { type = "detailed", perspective = null, language = null } = readStyle(interaction);
  const settings = { ...route, ...schedule, type, perspective, language, createdBy: member.id };
  const digest = await digests.createDigest(db, settings, now);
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
  await digests.pauseDigest(request.db, digest);
  return `Paused digest ${digest.number}. Restart it with \`/digest resume\`.`;
}

async function resume(request: Request) {
  const { interaction, db, discord, now } = request;
  const digest = await chosenDigest(request);
  if (digest.wakeAt)
    return `Digest ${digest.number} isn't paused. It is due ${describeNextRun(digest.nextRunAt)}.`;
  await digests.checkAccess(discord, digest, memberOf(interaction.member));
  const next = describeNextRun(await digests.resumeDigest(db, digest, now));
  return `Resumed digest ${digest.number}. It is due ${next}, and covers everything since ${timestamp(digest.coveredUntil)}.`;
}

async function remove(request: Request) {
  const digest = await chosenDigest(request);
  await digests.deleteDigest(request.db, digest);
  return `Deleted digest ${digest.number}: ${describeRoute(digest)}. What it has posted stays.`;
}

export const subcommands: Record<string, Subcommand> = { create, list, pause, resume, delete: remove };
