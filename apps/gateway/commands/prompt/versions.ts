import type { AutocompleteInteraction } from "discord.js";
import { operations, replies } from "../../../../libs/bot/admin/index.ts";
import { readVersions } from "../../../../libs/hosting/index.ts";
import type { Database } from "../../../../libs/store/index.ts";
import { withPrompts } from "./call.ts";
import { handOver } from "./hand-over.ts";

export const pin = withPrompts(async (call, status) => {
  const ref = call.interaction.options.getString("ref")?.trim();
  const answer = await operations.pin(call.services, call.author, status, ref);
  return "kind" in answer ? handOver(call, answer) : answer;
});

export const rollback = withPrompts(({ interaction, services, author }, status) =>
  operations.restore(services, author, status, interaction.options.getString("commit")?.trim()),
);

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
