import { Failure } from "../../base/failure.ts";
import { count } from "../../base/wording.ts";
import {
  type Channel,
  compareIds,
  type Discord,
  governingChannel,
  type Guild,
  isForum,
  isThread,
  type Member,
  missingToRead,
  needsInvitation,
  parseChannel,
} from "../../discord/index.ts";
import { runSideBySide } from "../../models/sections/index.ts";
import { decideAccess, memberFinder } from "../access/index.ts";
import { isExcluded } from "../privacy/exclusions.ts";
import type { MemberKey } from "../privacy/opt-outs.ts";
import { mentionAll } from "../reading/rounds.ts";
import { type Subject, subjectOf } from "../requests/index.ts";
import { MAX_CHANNELS } from "./limits.ts";

/** Each costs a request, to learn whether the member was added to it. */
const MAX_PRIVATE_THREADS = 20;

/** A catch-up is of the whole guild, which stands for its channels as a category does. */
export function wholeGuild(guild: Guild, subject = subjectOf(guild, [], [], [])): Subject {
  return { ...subject, chosen: [{ ...subject.guild, isCategory: true }], place: {} };
}

/**
 * Asks Discord, now, which channels and open threads have a message from `after` on, and may be read for the
 * member. The gateway's cache can't say, since it hears of no messages.
 */
export async function findActive(
  discord: Discord,
  { guildId, userId }: MemberKey,
  after: string,
  excludedIds: readonly string[],
) {
  const [guild, threads, member, bot] = await Promise.all([
    discord.guild(guildId),
    discord.activeThreads(guildId),
    discord.member(guildId, userId),
    discord.botId().then((botId) => discord.member(guildId, botId)),
  ]);
  if (!member || !bot) throw memberGone();

  const canRead = (reader: Member, channel: Channel) => missingToRead(guild, reader, channel).length === 0;
  // The notes are drawn from these, so that none tells of a channel that the member can't read.
  const active = [
    ...guild.channels.values(),
    ...threads.flatMap((thread) => parseChannel(thread, guild) ?? []),
  ]
    // A forum's last message is its newest post, which is listed as a thread.
    .filter((channel) => !isForum(channel) && !isThread(governingChannel(channel)))
    // The pipeline would leave them out too, but only after they had taken the places of others.
    .filter((channel) => !isExcluded(channel, excludedIds))
    .filter((channel) => compareIds(lastId(channel), after) >= 0 && canRead(member, channel))
    .sort((a, b) => compareIds(lastId(b), lastId(a)));

  const guarded = active.filter((channel) => needsInvitation(guild, member, channel));
  const checked = guarded.slice(0, MAX_PRIVATE_THREADS);
  const isInvited = await runSideBySide(checked, ({ id }) => discord.isThreadMember(id, userId));
  const open = active.filter((channel) => !guarded.includes(channel) || isInvited[checked.indexOf(channel)]);
  const allAges = open.filter((channel) => !governingChannel(channel).isAgeRestricted);
  const readable = allAges.filter((channel) => canRead(bot, channel));
  const [chosen, leftOut] = [readable.slice(0, MAX_CHANNELS), readable.slice(MAX_CHANNELS)];

  const notes = [
    leftOut.length > 0 &&
      `I read the ${MAX_CHANNELS} channels and threads with the newest messages, and left out ${leftOut.length} more: ${mentionAll(leftOut)}. \`/summarize\` can cover those.`,
    readable.length < allAges.length &&
      `I left out ${count(allAges.length - readable.length, "channel")} that I can't read.`,
    allAges.length < open.length && "Age-restricted channels are left out.",
    checked.length < guarded.length && "Less active private threads are left out.",
  ].filter((note) => note !== false);

  const asking = { guild, asker: member, bot, chosen, channels: [], here: undefined, wantsPublic: false };
  const findMembers = memberFinder(discord, guildId);
  const access =
    chosen.length > 0 ? await decideAccess({ ...asking, isAdmin: false, findMembers }) : undefined;
  return { member, subject: { ...wholeGuild(guild, access?.subject), notes } };
}

const lastId = ({ lastMessageId }: Channel) => lastMessageId ?? "";

function memberGone(): Failure {
  return new Failure({
    kind: "policy",
    code: "MEMBER_GONE",
    message: "You are no longer in this server.",
    suggestion: "Join it again, and run /catchup there.",
  });
}
