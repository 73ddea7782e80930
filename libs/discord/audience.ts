import { ChannelType, PermissionFlagsBits } from "discord.js";
import { type Channel, governingChannel, type Guild, type Member, type Overwrite } from "./guild.ts";
import { neededToRead, PERMISSIONS, permissionsIn } from "./permissions.ts";

const { Administrator, ViewChannel } = PermissionFlagsBits;

/**
 * Whether everyone who could see `destination` can read `channel`: today's members, and anyone with any
 * combination of the guild's roles. It needs no member list, which a bot may not have.
 */
export function audienceCanRead(guild: Guild, destination: Channel, channel: Channel): boolean {
  const [shown, read] = [governingChannel(destination), governingChannel(channel)];
  if (!shown.overwrites || !read.overwrites) return false;
  if (read.isAgeRestricted && !shown.isAgeRestricted) return false;

  const needed = neededToRead(channel);
  // Nothing says who was added to a private thread, so only those who need no invitation are sure to read it.
  if (channel.type === ChannelType.PrivateThread && channel.id !== destination.id) {
    needed.push("Manage Threads");
  }

  const overwrites = { shown: byId(shown.overwrites), read: byId(read.overwrites) };
  return needed.every((name) =>
    everyKindOfMember(guild, overwrites, PERMISSIONS[name]).every(
      (member) =>
        permissionsIn(guild, member, channel) & PERMISSIONS[name] ||
        !(permissionsIn(guild, member, destination) & ViewChannel),
    ),
  );
}

type Overwrites = Record<"shown" | "read", Map<string, Overwrite>>;

const byId = (overwrites: readonly Overwrite[]) => new Map(overwrites.map((each) => [each.id, each]));

/**
 * One member of each kind that can differ in seeing the destination or holding `permission` in `channel`.
 * A role bears on that through six yes-or-no facts, and Discord combines roles by OR, so the 2²⁵⁰ sets of
 * roles come down to at most 64 kinds.
 */
function everyKindOfMember(guild: Guild, { shown, read }: Overwrites, permission: bigint): Member[] {
  const effectOf = (id: string, granted = 0n) =>
    packBits([
      granted & ViewChannel,
      granted & permission,
      (shown.get(id)?.allow ?? 0n) & ViewChannel,
      (shown.get(id)?.deny ?? 0n) & ViewChannel,
      (read.get(id)?.allow ?? 0n) & permission,
      (read.get(id)?.deny ?? 0n) & permission,
    ]);

  const roleSets = new Map<number, string[]>([[0, []]]);
  for (const role of guild.roles) {
    // Everyone holds @everyone, and an administrator reads everything.
    if (role.id === guild.id || role.permissions & Administrator) continue;
    const effect = effectOf(role.id, role.permissions);
    for (const [combined, roleIds] of roleSets) {
      if (!roleSets.has(combined | effect)) roleSets.set(combined | effect, [...roleIds, role.id]);
    }
  }

  const notMembers = new Set([guild.ownerId, ...guild.roles.map(({ id }) => id)]);
  const named = [...shown.keys(), ...read.keys()].filter((id) => !notMembers.has(id));
  const people = new Map([...named, "anyone else"].map((id) => [effectOf(id), id]));

  return [...people.values()].flatMap((id) => [...roleSets.values()].map((roleIds) => ({ id, roleIds })));
}

function packBits(facts: bigint[]): number {
  return facts.reduce((bits, fact) => bits * 2 + (fact ? 1 : 0), 0);
}
