import {
  type APIApplicationCommandBasicOption as BasicOption,
  type APIApplicationCommandSubcommandOption as Subcommand,
  ApplicationCommandOptionType as Option,
} from "discord.js";

export function subcommand(name: string, description: string, options: BasicOption[] = []): Subcommand {
  return { type: Option.Subcommand, name, description, options };
}

export function choice(name: string, description: string, values: readonly string[]): BasicOption {
  return { type: Option.String, name, description, choices: values.map((value) => ({ name: value, value })) };
}
