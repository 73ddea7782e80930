import type { AutocompleteInteraction, ButtonInteraction } from "discord.js";
import { operations, replies } from "../../../../libs/bot/admin/index.ts";
import type { Services } from "../../../../libs/cluster/runtime/index.ts";
import { latestPromptsChange, readVersions } from "../../../../libs/hosting/index.ts";
import type { Database } from "../../../../libs/store/index.ts";
import { type Handler, withPrompts } from "./call.ts";

const KEEP = "prompt:keep";
/** Followed by the id of the change that the button was offered after. */
const CLEAR = "prompt:clear:";

export const set: Handler = ({ interaction: { options }, services, author }) =>
  operations.connect(
    services,
    author,
    options.getString("repo_url", true),
    options.getString("branch") ?? undefined,
  );

export const test: Handler = ({ services, author }) => operations.test(services, author);

export const refresh: Handler = ({ services, author }) => operations.refresh(services, author);

export const pin: Handler = ({ interaction, services, author }) =>
  operations.pin(services, author, interaction.options.getString("ref")?.trim());

export const rollback: Handler = ({ interaction, services, author }) =>
  operations.restore(services, author, interaction.options.getString("commit")?.trim());

export const askToClear = withPrompts(async ({ services }, status) => {
  const change = await latestPromptsChange(services.db, status.guildId);
  return replies.clearQuestion(status, { clear: `${CLEAR}${change?.id ?? 0}`, keep: KEEP });
});

export async function confirmClear(
  services: Services,
  { customId, guildId, user }: ButtonInteraction<"cached">,
) {
  if (customId === KEEP) return replies.kept();
  return operations.clear(services, { guildId, actor: user.id }, Number(customId.slice(CLEAR.length)));
}

export async function suggestVersions(db: Database, { guildId, options }: AutocompleteInteraction<"cached">) {
  const typed = options.getFocused().trim().toLowerCase();
  const versions = await readVersions(db, guildId);
  // A parent's push makes a new version of the same commit.
  const isShadowed = (version: (typeof versions)[number]) =>
    versions.find(({ commit }) => commit === version.commit) !== version;
  return versions
    .filter(({ commit }) => commit.startsWith(typed))
    .map((version) => ({
      name: replies.versionName(version),
      value: isShadowed(version) ? version.snapshotId.slice(0, 40) : version.commit,
    }));
}
