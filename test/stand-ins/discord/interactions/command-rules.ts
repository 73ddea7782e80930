import {
  type APIApplicationCommandOption,
  ApplicationCommandOptionType as Type,
  ApplicationCommandType,
  type RESTPostAPIChatInputApplicationCommandsJSONBody,
} from "discord-api-types/v10";
import { requireAtMost, requireForm } from "../refusal.ts";

type Definition = RESTPostAPIChatInputApplicationCommandsJSONBody;
type Node = Definition | APIApplicationCommandOption;

export const optionsOf = (node: Node): APIApplicationCommandOption[] =>
  ("options" in node && node.options) || [];

export const isBranch = ({ type }: APIApplicationCommandOption) =>
  type === Type.Subcommand || type === Type.SubcommandGroup;

export const choicesOf = (node: Node): { name: string; value: string | number }[] =>
  ("choices" in node && node.choices) || [];

export function checkDefinitions(definitions: Definition[]): void {
  requireAtMost(definitions, 100, "commands");
  requireDistinctNames(definitions);
  for (const definition of definitions) {
    if (Number(definition.type) === ApplicationCommandType.Message) {
      // A menu's entry may have capitals and spaces, and nothing but its name.
      requireForm(/^.{1,32}$/u.test(definition.name), `"${definition.name}" is a bad name`);
      requireForm(
        !definition.description && !definition.options,
        `${definition.name} can have no description or options`,
      );
      continue;
    }
    checkNode(definition, [Type.Subcommand, Type.SubcommandGroup]);
    requireAtMost(countedText(definition), 8000, `the text of /${definition.name}`);
  }
}

function checkNode(node: Node, allowedBranches: Type[]): void {
  const { name, description } = node;
  requireForm(/^[-_\p{L}\p{N}]{1,32}$/u.test(name) && name === name.toLowerCase(), `"${name}" is a bad name`);
  requireForm(description, `${name} needs a description`);
  requireAtMost(description, 100, `the description of ${name}`);

  const choices = choicesOf(node);
  requireAtMost(choices, 25, `the choices of ${name}`);
  for (const choice of choices) requireAtMost(choice.name, 100, `a choice of ${name}`);
  const completes = "autocomplete" in node && node.autocomplete;
  requireForm(!completes || choices.length === 0, `${name} has both choices and autocomplete`);

  const options = optionsOf(node);
  requireAtMost(options, 25, `the options of ${name}`);
  requireDistinctNames(options);
  requireForm(options.every(isBranch) || !options.some(isBranch), `${name} mixes subcommands and options`);
  options.forEach((option, index) => {
    const followsOptional = index > 0 && !options[index - 1]!.required;
    requireForm(!(option.required && followsOptional), `required options of ${name} must come first`);
    requireForm(!isBranch(option) || allowedBranches.includes(option.type), `${name} nests too deeply`);
    checkNode(option, option.type === Type.SubcommandGroup ? [Type.Subcommand] : []);
  });
}

function requireDistinctNames(nodes: Node[]): void {
  requireForm(new Set(nodes.map(({ name }) => name)).size === nodes.length, "names must be unique");
}

function countedText(node: Node): string {
  const choices = choicesOf(node).map(({ name, value }) => `${name}${value}`);
  return [node.name, node.description, ...choices, ...optionsOf(node).map(countedText)].join("");
}
