import { escapeText } from "../../../discord/index.ts";
import type { Variables } from "../../../prompts/index.ts";
import { type Card, card } from "../card.ts";

const placeholder = (name: string) => `\`{var.${name}}\``;

export const variableSet = (name: string, value: string) =>
  card("good", "Variable set", [
    `Where a prompt has ${placeholder(name)}, it now says: ${escapeText(value)}`,
  ]);

export function variableUnset({ name, wasSet }: { name: string; wasSet: boolean }): Card {
  return wasSet
    ? card("good", "Variable unset", [`${placeholder(name)} takes its default again, if it has one.`])
    : card("plain", "Nothing was changed", [
        `This server has no value for ${placeholder(name)}. \`/prompt variable list\` shows those that it has.`,
      ]);
}

export function variableList(own: Variables, defaults: Variables = {}): Card {
  const lines = Object.entries({ ...defaults, ...own })
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, value]) => {
      const source = Object.hasOwn(own, name) ? "this server's" : "default";
      return `- ${placeholder(name)} (${source}): ${escapeText(value.replaceAll(/\s+/g, " "))}`;
    });
  const none =
    "There are none. Write `{var.NAME}` in a prompt, and give it a value with `/prompt variable set`.";
  return card("plain", "Variables", lines.length > 0 ? lines : [none]);
}
