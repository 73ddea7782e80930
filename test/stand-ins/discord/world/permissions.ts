import { PermissionFlagsBits } from "discord-api-types/v10";
import type { Member } from "./member.ts";

export type Permission = keyof typeof PermissionFlagsBits;

export interface Overwrite {
  allow: bigint;
  deny: bigint;
}

const EVERYTHING = Object.values(PermissionFlagsBits).reduce((all, bit) => all | bit);

export const bitsOf = (names: readonly Permission[] = []) =>
  names.reduce((bits, name) => bits | PermissionFlagsBits[name], 0n);

export const grants = (bits: bigint, name: Permission) => (bits & PermissionFlagsBits[name]) !== 0n;

/** Discord's order: the roles together, then the overwrites for @everyone, for roles and for the member. */
export function permissionsOf(member: Member, overwrites: ReadonlyMap<string, Overwrite>): bigint {
  const { guild, roles } = member;
  let bits = roles.reduce((all, role) => all | role.permissions, guild.everyone.permissions);
  if (member === guild.owner || grants(bits, "Administrator")) return EVERYTHING;

  for (const holders of [[guild.everyone], roles, [member]]) {
    const layer = holders.flatMap(({ id }) => overwrites.get(id) ?? []);
    for (const { deny } of layer) bits &= ~deny;
    for (const { allow } of layer) bits |= allow;
  }
  return bits;
}
