import type { AutocompleteInteraction } from "discord.js";
import { withDeadline } from "../../../../libs/base/lifecycle.ts";
import type { Hosting } from "../../../../libs/hosting/index.ts";
import { foldName, PERSPECTIVES } from "../../../../libs/prompts/index.ts";
import { MAX_PERSPECTIVE_LENGTH } from "./definition.ts";

/** Autocomplete can't be deferred, so after this the built-in perspectives have to do. */
const LOOKUP_MS = 1500;

export async function suggestPerspectives(hosting: Hosting, interaction: AutocompleteInteraction<"cached">) {
  const own = await withDeadline(LOOKUP_MS, hosting.perspectivesFor(interaction.guildId)).catch(() => []);
  const typed = foldName(interaction.options.getFocused());
  return [...new Set([...own, ...PERSPECTIVES])]
    .filter((name) => name.includes(typed) && name.length <= MAX_PERSPECTIVE_LENGTH)
    .map((name) => ({ name, value: name }));
}
