import { Failure } from "../../base/failure.ts";
import {
  type Channel,
  chooseChannels,
  type Discord,
  type GuildWithChannels,
  type Member,
  missingToPost,
  missingToRead,
} from "../../discord/index.ts";
import { checkAudience, memberFinder } from "../access/index.ts";
import { type Subject, subjectOf } from "../requests/index.ts";

/** What a digest reads, and where it posts. */
export interface Route {
  guildId: string;
  channelIds: string[];
  destinationId: string;
}

const LEFT_OUT = "Channels that not everyone here can read are left out.";

/**
 * Asks Discord, now, whether a digest can be made and safely posted, and returns what it may cover. A `manager`
 * who is setting it up must have the same access. Later runs don't depend on them: they show only what
 * everyone in the destination can read anyway.
 */
export async function checkAccess(discord: Discord, route: Route, manager?: Member): Promise<Subject> {
  const guild = await discord.guild(route.guildId);
  const bot = await discord.member(guild.id, await discord.botId());
  const destination = await discord.channel(route.destinationId, guild);
  if (!bot || !destination) throw channelGone("The channel that the digest is posted in");
  checkDestination(guild, destination, bot, manager);

  const chosen = await Promise.all(route.channelIds.map((id) => discord.channel(id, guild)));
  if (!chosen.every((channel) => channel !== undefined))
    throw channelGone("A channel that the digest covers");
  const channels = guild.channels.values();
  const { covered, notes } = chooseChannels({ guild, chosen, channels, reader: manager ?? bot, bot });

  // A category may hold a staff channel, which is left out. One that was chosen by name is never dropped quietly.
  const findMembers = memberFinder(discord, guild.id);
  const unsafe = await checkAudience({ guild, destination, channels: covered, findMembers });
  const safe = covered.filter((channel) => !unsafe.has(channel));
  const blocker = [...unsafe].find(([channel]) => safe.length === 0 || chosen.includes(channel));
  if (blocker) throw wouldLeak(destination, ...blocker);
  // The heading spells out a category's name, which is a secret to those who can see nothing in it.
  const named = chosen.filter((each) => safe.some(({ id, parent }) => [id, parent?.id].includes(each.id)));
  return subjectOf(guild, named, safe, unsafe.size > 0 ? [LEFT_OUT] : notes);
}

function checkDestination(
  guild: GuildWithChannels,
  destination: Channel,
  bot: Member,
  manager?: Member,
): void {
  const managerLacks = manager ? missingToPost(guild, manager, destination) : [];
  if (managerLacks.some((name) => name !== "Embed Links" && name !== "Attach Files")) {
    throw new Failure({
      kind: "policy",
      code: "DESTINATION_NOT_ALLOWED",
      message: "You can't post in that channel, so you can't send a digest there.",
      suggestion: "Choose a channel in which you can send messages.",
    });
  }
  // Reading is how a run that was cut short finds out whether it had posted.
  const missing = new Set([
    ...missingToPost(guild, bot, destination),
    ...missingToRead(guild, bot, destination),
  ]);
  if (missing.size > 0) {
    throw new Failure({
      kind: "policy",
      code: "BOT_CANNOT_POST",
      message: `I can't post digests in <#${destination.id}> without ${[...missing].join(" and ")}.`,
      suggestion: "Allow that for my role, under Edit Channel › Permissions.",
    });
  }
}

function channelGone(which: string): Failure {
  return new Failure({
    kind: "policy",
    code: "CHANNEL_GONE",
    message: `${which} is hidden from me, or was deleted.`,
    suggestion:
      "Give my role View Channel there, add me to it if it is a private thread, or create the digest with another channel.",
  });
}

function wouldLeak(destination: Channel, channel: Channel, reason: string): Failure {
  return new Failure({
    kind: "policy",
    code: "DIGEST_WOULD_LEAK",
    message: `Some people who can see <#${destination.id}> can't read <#${channel.id}>. ${reason}`,
    suggestion: "Change that, or post the digest in a channel that is at least as private.",
  });
}
