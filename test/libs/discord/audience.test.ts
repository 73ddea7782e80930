import { ChannelType, PermissionFlagsBits } from "discord.js";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  type Channel,
  findLeaks,
  type Guild,
  type Member,
  missingToRead,
  needsInvitation,
} from "../../../libs/discord/index.ts";

const { Administrator, Connect, ManageThreads, ReadMessageHistory, ViewChannel } = PermissionFlagsBits;
const READ = ViewChannel | ReadMessageHistory;
const ROLES = ["r1", "r2", "r3", "r4"];
const PEOPLE = ["owner", "ada", "bo"];

const audienceCanRead = (...args: Parameters<typeof findLeaks>) => findLeaks(...args).length === 0;

const guildWith = (everyone: bigint, roles: Record<string, bigint> = {}): Guild => ({
  id: "everyone",
  name: "guild",
  ownerId: "owner",
  roles: Object.entries({ everyone, ...roles }).map(([id, permissions]) => ({ id, name: id, permissions })),
});

const channel = (
  id: string,
  overwrites: Record<string, { allow?: bigint; deny?: bigint }> = {},
): Channel => ({
  id,
  name: id,
  type: ChannelType.GuildText,
  overwrites: Object.entries(overwrites).map(([target, bits]) => ({
    id: target,
    allow: 0n,
    deny: 0n,
    ...bits,
  })),
});

const thread = (id: string, parent: Channel, type = ChannelType.PublicThread): Channel => ({
  id,
  name: id,
  type,
  parent,
});

/** Discord's documented algorithm, one permission at a time, and sharing no code with the product's. */
function holds(guild: Guild, member: Member, place: Channel, permission: bigint): boolean {
  const roles = guild.roles.filter(({ id }) => id === guild.id || member.roleIds.includes(id));
  if (member.id === guild.ownerId || roles.some((role) => role.permissions & Administrator)) return true;
  const overwrites = (place.overwrites ?? place.parent?.overwrites)!;
  const says = (ids: readonly string[], side: "allow" | "deny") =>
    overwrites.some((overwrite) => ids.includes(overwrite.id) && overwrite[side] & permission);

  for (const ids of [[member.id], member.roleIds, [guild.id]]) {
    if (says(ids, "allow")) return true;
    if (says(ids, "deny")) return false;
  }
  return roles.some((role) => role.permissions & permission);
}

function sees(guild: Guild, member: Member, place: Channel, invitedTo: string[]): boolean {
  const isOpen = place.type !== ChannelType.PrivateThread || invitedTo.includes(place.id);
  return (
    holds(guild, member, place, ViewChannel) &&
    (isOpen || holds(guild, member, place, ManageThreads)) &&
    (place.type !== ChannelType.GuildVoice || holds(guild, member, place, Connect))
  );
}

function reads(guild: Guild, member: Member, place: Channel, invitedTo: string[]): boolean {
  return sees(guild, member, place, invitedTo) && holds(guild, member, place, ReadMessageHistory);
}

const subsets = (items: string[]) =>
  items.reduce<string[][]>((all, item) => all.flatMap((set) => [set, [...set, item]]), [[]]);
const everyMember = [...PEOPLE, "stranger"].flatMap((id) =>
  subsets(ROLES).map((roleIds) => ({ id, roleIds })),
);

const union = (bits: bigint[]) => bits.reduce((all, bit) => all | bit, 0n);
const bits = fc.subarray([ViewChannel, ReadMessageHistory, Connect, ManageThreads]).map(union);
const granted = fc.oneof({ weight: 8, arbitrary: bits }, fc.constant(Administrator));
const guilds = fc
  .tuple(fc.oneof(bits, fc.constant(READ)), fc.dictionary(fc.constantFrom(...ROLES), granted))
  .map(([everyone, roles]) =>
    guildWith(everyone, { ...Object.fromEntries(ROLES.map((id) => [id, 0n])), ...roles }),
  );
const overwrites = fc.dictionary(
  fc.constantFrom("everyone", ...ROLES, ...PEOPLE),
  fc.record({ allow: bits, deny: fc.oneof(bits, fc.constant(0n)) }),
  { maxKeys: 4 },
);
const spoilers = fc.oneof({ weight: 4, arbitrary: fc.constant([]) }, fc.subarray(["a", "b"]));
const places = fc.tuple(overwrites, overwrites, spoilers).chain(([first, second, spoiled]) => {
  const texts = [channel("a", first), channel("b", second)];
  const all = texts
    .map((text) => ({ ...text, isSpoiler: spoiled.includes(text.id) }))
    .flatMap((text) => [
      text,
      { ...text, id: `${text.id} voice`, type: ChannelType.GuildVoice },
      thread(`${text.id} public`, text),
      thread(`${text.id} private`, text, ChannelType.PrivateThread),
    ]);
  return fc.tuple(fc.constantFrom(...all), fc.constantFrom(...all));
});
/** Roles that belong to a bot, and the real roles of some people, who can hold none of those. */
const facts = fc.subarray(ROLES, { maxLength: 2 }).chain((botRoles) => {
  const roleIds = fc.subarray(ROLES.filter((id) => !botRoles.includes(id)));
  const member = fc.record({ id: fc.constantFrom(...PEOPLE), roleIds });
  return fc.record({
    botRoles: fc.constant(botRoles),
    known: fc.uniqueArray(member, { selector: ({ id }) => id }),
  });
});

test("the proof agrees with trying every person, set of roles and thread invitation, and each leak is real", () => {
  const verdicts = { true: 0, false: 0 };
  fc.assert(
    fc.property(guilds, places, facts, (plain, [destination, source], { botRoles, known }) => {
      const roles = plain.roles.map((role) =>
        botRoles.includes(role.id) ? { ...role, botId: "bot" } : role,
      );
      const guild = { ...plain, roles };
      const people = everyMember
        .filter(({ id }) => !known.some((member) => member.id === id))
        .filter(({ roleIds }) => !roleIds.some((id) => botRoles.includes(id)));
      const isExposed = (member: Member) =>
        subsets([destination.id, source.id]).some(
          (invited) => sees(guild, member, destination, invited) && !reads(guild, member, source, invited),
        );
      const [shown, read] = [destination.parent ?? destination, source.parent ?? source];
      const isSpoiled = read.isSpoiler && read.id !== shown.id;
      const isSafe = !isSpoiled && ![...people, ...known].some(isExposed);

      verdicts[`${isSafe}`] += 1;
      const leaks = findLeaks(guild, destination, source, known);
      expect(leaks.length === 0).toBe(isSafe);
      for (const leak of leaks.filter((each) => each.cause === "permission"))
        expect(isExposed({ id: leak.memberId ?? "stranger", roleIds: leak.roleIds })).toBe(true);
    }),
    { seed: 5, numRuns: 3000 },
  );
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(300);
});

test("one member's right to read agrees with Discord's algorithm", () => {
  fc.assert(
    fc.property(guilds, places, fc.constantFrom(...everyMember), (guild, [source], member) => {
      const canRead =
        missingToRead(guild, member, source).length === 0 && !needsInvitation(guild, member, source);
      expect(canRead).toBe(reads(guild, member, source, []));
    }),
    { seed: 6, numRuns: 1000 },
  );
});

test("finds a leak that takes two roles together", () => {
  const guild = guildWith(READ, { member: 0n, muted: 0n });
  const lounge = channel("lounge", { everyone: { deny: ViewChannel }, member: { allow: ViewChannel } });
  const archive = channel("archive", { muted: { deny: ReadMessageHistory } });
  expect(audienceCanRead(guild, lounge, archive)).toBe(false);
  expect(audienceCanRead(guild, lounge, channel("open"))).toBe(true);
});

test("handles Discord's most roles, each with its own overwrites", () => {
  const ids = Array.from({ length: 250 }, (_, index) => `role ${index}`);
  const guild = guildWith(READ, Object.fromEntries(ids.map((id) => [id, 0n])));
  const allowing = (roles: string[]) => ({
    everyone: { deny: ViewChannel },
    ...Object.fromEntries(roles.map((id) => [id, { allow: ViewChannel }])),
  });
  const [wide, narrow] = [channel("wide", allowing(ids)), channel("narrow", allowing(ids.slice(1)))];
  expect(audienceCanRead(guild, narrow, wide)).toBe(true);
  expect(audienceCanRead(guild, wide, narrow)).toBe(false);
});

test("proves nothing about a hidden channel, or of an age-restricted one elsewhere", () => {
  const guild = guildWith(READ);
  const open = channel("open");
  const hidden = { ...channel("hidden"), overwrites: undefined };
  const adult = { ...channel("adult"), isAgeRestricted: true };
  expect(audienceCanRead(guild, hidden, open)).toBe(false);
  expect(audienceCanRead(guild, open, hidden)).toBe(false);
  expect(audienceCanRead(guild, open, thread("post", adult))).toBe(false);
  expect(audienceCanRead(guild, adult, thread("post", adult))).toBe(true);
});
