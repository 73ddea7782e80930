import type { AutocompleteInteraction } from "discord.js";
import { replies } from "../../../../libs/bot/admin/index.ts";
import { type Hosting, readVariables, setVariable, unsetVariable } from "../../../../libs/hosting/index.ts";
import type { Database } from "../../../../libs/store/index.ts";
import type { Handler } from "./call.ts";

export const variableSet: Handler = async ({ interaction: { options }, services, author }) => {
  const value = options.getString("value", true);
  return replies.variableSet(
    await setVariable(services, author, options.getString("name", true), value),
    value,
  );
};

export const variableUnset: Handler = async ({ interaction: { options }, services, author }) =>
  replies.variableUnset(await unsetVariable(services, author, options.getString("name", true)));

export const variableList: Handler = async ({ services, hosting, author: { guildId } }) =>
  replies.variableList(
    await readVariables(services.db, guildId),
    (await hosting.peek(guildId)).snapshot?.defaults,
  );

export async function suggestVariables(
  db: Database,
  hosting: Hosting,
  { guildId, options }: AutocompleteInteraction<"cached">,
) {
  const [own, { snapshot }] = await Promise.all([readVariables(db, guildId), hosting.peek(guildId)]);
  const typed = options.getFocused().trim().toLowerCase();
  return Object.keys({ ...own, ...snapshot?.defaults })
    .filter((name) => name.includes(typed))
    .map((name) => ({ name, value: name }));
}
