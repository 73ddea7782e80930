import {
  type APIApplicationCommand,
  type APIApplicationCommandOption,
  ApplicationCommandOptionType as Type,
} from "discord-api-types/v10";
import { Channel } from "../world/channel.ts";
import { Member } from "../world/member.ts";
import { restChannel } from "../world/payloads.ts";
import { Role } from "../world/role.ts";
import { choicesOf, isBranch, optionsOf } from "./command-rules.ts";

type OptionValue = string | number | boolean | Channel | Role | Member;
export type OptionValues = Record<string, OptionValue | undefined>;

interface Invocation {
  member: Member;
  /** The words after the command's name. */
  path: string[];
  values: OptionValues;
  /** For autocomplete, the option that is being typed. */
  focused?: string;
}

/** The `data` of an interaction. Throws for what Discord's client would not let a member send. */
export function commandData(command: APIApplicationCommand, invocation: Invocation) {
  const { id, name, type } = command;
  const options = descend(command.options ?? [], invocation);
  return { id, name, type, options, resolved: resolve(invocation) };
}

function descend(declared: APIApplicationCommandOption[], invocation: Invocation): object[] {
  const [name, ...path] = invocation.path;
  if (name === undefined && !declared.some(isBranch)) return fillIn(declared, invocation);
  const branch = declared.find((option) => isBranch(option) && option.name === name);
  if (!branch) throw new Error(`There is no subcommand "${name ?? ""}".`);
  return [{ name, type: branch.type, options: descend(optionsOf(branch), { ...invocation, path }) }];
}

function fillIn(declared: APIApplicationCommandOption[], { values, focused }: Invocation): object[] {
  const missing = declared.find(({ name, required }) => required && values[name] === undefined);
  if (missing && !focused) throw new Error(`The option "${missing.name}" is required.`);

  return Object.entries(values).flatMap(([name, value]) => {
    if (value === undefined) return [];
    const option = declared.find((candidate) => candidate.name === name);
    if (!option) throw new Error(`There is no option "${name}".`);
    if (name === focused) {
      if (!("autocomplete" in option && option.autocomplete))
        throw new Error(`"${name}" has no autocomplete.`);
      return { name, type: option.type, value, focused: true };
    }
    if (!accepts(option, value)) throw new Error(`The option "${name}" does not accept this value.`);
    return { name, type: option.type, value: typeof value === "object" ? value.id : value };
  });
}

function accepts(option: APIApplicationCommandOption, value: OptionValue): boolean {
  const within = (amount: number, min = -Infinity, max = Infinity) => amount >= min && amount <= max;
  const choices = choicesOf(option);
  if (choices.length > 0) return choices.some((choice) => choice.value === value);

  switch (option.type) {
    case Type.String:
      return (
        typeof value === "string" && within(value.length, option.min_length ?? 1, option.max_length ?? 6000)
      );
    case Type.Integer:
      return Number.isInteger(value) && within(Number(value), option.min_value, option.max_value);
    case Type.Number:
      return typeof value === "number" && within(value, option.min_value, option.max_value);
    case Type.Boolean:
      return typeof value === "boolean";
    case Type.Channel:
      return value instanceof Channel && (option.channel_types?.includes(value.type as never) ?? true);
    case Type.Role:
      return value instanceof Role;
    case Type.User:
      return value instanceof Member;
    default:
      return false;
  }
}

export function interactionChannel(channel: Channel, member: Member) {
  const partial: Record<string, unknown> = { ...restChannel(channel) };
  delete partial.permission_overwrites;
  return {
    ...partial,
    permissions: String(channel.permissionsOf(member)),
    app_permissions: String(channel.permissionsOf(channel.guild.bot)),
  };
}

function resolve({ member, values }: Invocation) {
  const resolved: Record<string, Record<string, object>> = {};
  const add = (kind: string, id: string, data: object) => ((resolved[kind] ??= {})[id] = data);
  for (const value of Object.values(values)) {
    if (value instanceof Channel) add("channels", value.id, interactionChannel(value, member));
    if (value instanceof Role) add("roles", value.id, value.toJSON());
    if (value instanceof Member) {
      add("users", value.id, value.user);
      add("members", value.id, { ...value.toJSON(), user: undefined });
    }
  }
  return resolved;
}
