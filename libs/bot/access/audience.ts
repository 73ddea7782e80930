import { clip } from "../../base/wording.ts";
import {
  type Channel,
  type Discord,
  findLeaks,
  type Guild,
  type Leak,
  type Member,
  MEMBERS_AT_ONCE,
} from "../../discord/index.ts";

const GATEWAY_WAIT_MS = 1000;
const MAX_NAME_LENGTH = 40;

/** Resolves to those of the members whose roles can be had. */
export type FindMembers = (userIds: string[]) => Promise<Member[]>;

interface Showing {
  guild: Guild;
  destination: Channel;
  channels: readonly Channel[];
  /** Members whose roles are at hand. */
  known?: readonly Member[];
  findMembers: FindMembers;
}

/**
 * The channels that not everyone in `destination` can read, each with the reason. A reason tells of roles and
 * overwrites, so it is for admins only.
 */
export async function checkAudience({ guild, destination, channels, known = [], findMembers }: Showing) {
  const leaksWith = (members: readonly Member[]) =>
    channels.map((channel) => findLeaks(guild, destination, channel, members));

  let leaks = leaksWith(known);
  // Members are looked up only where their roles could change the verdict.
  const suspects = leaks
    .filter((all) => all.every(memberIdOf))
    .flatMap((all) => all.flatMap((leak) => memberIdOf(leak) ?? []));
  const unknown = [...new Set(suspects)].filter((id) => !known.some((member) => member.id === id));
  const found = unknown.length > 0 ? await findMembers(unknown.slice(0, MEMBERS_AT_ONCE)) : [];
  const members = [...known, ...found];
  if (found.length > 0) leaks = leaksWith(members);

  const causes = leaks.flatMap((all) => all.find((leak) => !memberIdOf(leak)) ?? all[0] ?? []);
  return new Map(causes.map((leak) => [leak.channel, describeLeak(leak, guild, members)]));
}

/** For a check that has time: it asks a gateway, and failing that asks Discord for each member. */
export function memberFinder(discord: Discord, guildId: string): FindMembers {
  return async (userIds) => {
    const found = await discord.members({ guildId, userIds, withRoles: true }, GATEWAY_WAIT_MS);
    if (found.length === userIds.length) return found;
    return Promise.all(userIds.map(async (id) => (await discord.member(guildId, id)) ?? { id, roleIds: [] }));
  };
}

const memberIdOf = (leak: Leak) => (leak.cause === "permission" ? leak.memberId : undefined);
const quote = (name: string) => `“${clip(name, MAX_NAME_LENGTH)}”`;

function describeLeak(leak: Leak, guild: Guild, members: readonly Member[]): string {
  const channel = `<#${leak.channel.id}>`;
  if (leak.cause !== "permission") {
    return {
      hidden: "I can't view one of the two channels, so I can't tell who does.",
      "age-restricted": `${channel} is age-restricted.`,
      spoiler: `${channel} is a spoiler channel.`,
    }[leak.cause];
  }

  const { memberId, roleIds, permission } = leak;
  if (permission === "Manage Threads") return `${channel} is a private thread.`;
  const lacks = `${permission} in ${channel}.`;
  if (memberId) {
    const member = members.find(({ id }) => id === memberId);
    const who = member?.name ? `${quote(member.name)} (${memberId})` : memberId;
    return `The member ${who}, who has an overwrite, ${member ? "lacks" : "may lack"} ${lacks}`;
  }
  const roles = guild.roles.filter(({ id }) => roleIds.includes(id)).map(({ name }) => quote(name));
  if (roles.length === 0) return `The role @everyone lacks ${lacks}`;
  return `Someone with the role${roles.length > 1 ? "s" : ""} ${roles.join(" and ")} lacks ${lacks}`;
}
