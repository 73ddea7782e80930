import { ChannelType, PermissionFlagsBits } from "discord.js";
import { type Channel, governingChannel, type Guild, isVoice, type Member } from "./guild.ts";
import { neededToRead, type Permission, PERMISSIONS, permissionsIn } from "./permissions.ts";

const { Administrator, Connect, ViewChannel } = PermissionFlagsBits;
/** Stands for every member whom no overwrite names. */
const ANYONE = "anyone";

/** Why someone who could see a message in one channel may be unable to read `channel`. */
export type Leak = { channel: Channel } & (
  | { cause: "hidden" | "age-restricted" | "spoiler" }
  /** Without a `memberId`, it is anyone who holds just these roles. */
  | { cause: "permission"; permission: Permission; roleIds: readonly string[]; memberId?: string }
);

/**
 * Empty if everyone who could see a message in `destination` can read `channel`: today's members, and any person
 * with any combination of the guild's roles. It needs no member list, which a bot may not have. A member whom an
 * overwrite names is taken to hold any roles too, unless they are among the `known`.
 */
export function findLeaks(
  guild: Guild,
  destination: Channel,
  channel: Channel,
  known: readonly Member[] = [],
): Leak[] {
  const [shown, read] = [governingChannel(destination), governingChannel(channel)];
  if (!shown.overwrites || !read.overwrites) return [{ channel, cause: "hidden" }];
  if (read.isAgeRestricted && !shown.isAgeRestricted) return [{ channel, cause: "age-restricted" }];
  // Members opt in to each spoiler channel by itself.
  const isElsewhere = ({ id }: Channel) => id !== destination.id && id !== shown.id;
  if ([channel, read].some((each) => each.isSpoiler && isElsewhere(each)))
    return [{ channel, cause: "spoiler" }];

  const needed = neededToRead(channel);
  // Nothing says who was added to a private thread, so only those who need no invitation are sure to read it.
  if (channel.type === ChannelType.PrivateThread && channel.id !== destination.id) {
    needed.push("Manage Threads");
  }

  const notPeople = new Set(guild.roles.flatMap(({ id, botId }) => [id, botId]));
  const named = [...shown.overwrites, ...read.overwrites].map(({ id }) => id);
  const people = [ANYONE, ...new Set(named.filter((id) => !notPeople.has(id)))];
  const knownById = new Map(known.map((member) => [member.id, member]));

  return needed.flatMap((permission) => {
    const rolesThatLeak = leakSearch(guild, destination, channel, PERMISSIONS[permission]);
    return people.flatMap((id): Leak[] => {
      const roleIds = rolesThatLeak(id, knownById.get(id));
      const memberId = id === ANYONE ? undefined : id;
      return roleIds ? [{ channel, cause: "permission", permission, roleIds, memberId }] : [];
    });
  });
}

/**
 * Makes a function that finds roles with which a person sees the destination, but lacks `permission` in `channel`.
 * A role bears on that through at most nine yes-or-no facts, and Discord combines roles by OR, so the 2²⁵⁰ sets
 * of roles come down to at most 512 kinds.
 */
function leakSearch(guild: Guild, destination: Channel, channel: Channel, permission: bigint) {
  // A voice channel's chat is shown only to those who may connect.
  const toSee = isVoice(destination) ? ViewChannel | Connect : ViewChannel;
  const leaks = (member: Member) =>
    (permissionsIn(guild, member, destination) & toSee) === toSee &&
    !(permissionsIn(guild, member, channel) & permission);

  const [shown, read] = [overwritesOf(destination), overwritesOf(channel)];
  const effectOf = (id: string, granted = 0n) =>
    packBits([
      ...[granted, shown.get(id)?.allow, shown.get(id)?.deny].flatMap((bits = 0n) => [
        bits & ViewChannel,
        bits & toSee & Connect,
      ]),
      ...[granted, read.get(id)?.allow, read.get(id)?.deny].map((bits = 0n) => bits & permission),
    ]);

  const roleSets = new Map<number, string[]>([[0, []]]);
  for (const role of guild.roles) {
    // Everyone holds @everyone, no person holds a bot's role, and an administrator reads everything.
    if (role.id === guild.id || role.botId || role.permissions & Administrator) continue;
    const effect = effectOf(role.id, role.permissions);
    for (const [combined, roleIds] of roleSets) {
      if (!roleSets.has(combined | effect)) roleSets.set(combined | effect, [...roleIds, role.id]);
    }
  }
  // The fewest roles first, so that none is blamed needlessly.
  const candidates = [...roleSets.values()].sort((a, b) => a.length - b.length);

  const byEffect = new Map<number, string[] | undefined>();
  return function rolesThatLeak(id: string, known?: Member): readonly string[] | undefined {
    if (id === guild.ownerId || known?.isBot) return undefined;
    if (known) return leaks(known) ? known.roleIds : undefined;
    const effect = effectOf(id);
    if (!byEffect.has(effect)) {
      const found = candidates.find((roleIds) => leaks({ id, roleIds }));
      byEffect.set(effect, found);
    }
    return byEffect.get(effect);
  };
}

function overwritesOf(channel: Channel) {
  return new Map(governingChannel(channel).overwrites?.map((each) => [each.id, each]));
}

function packBits(facts: bigint[]): number {
  return facts.reduce((bits, fact) => bits * 2 + (fact ? 1 : 0), 0);
}
