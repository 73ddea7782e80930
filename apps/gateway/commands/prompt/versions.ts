import type { AutocompleteInteraction } from "discord.js";
import { Failure } from "../../../../libs/base/failure.ts";
import { replies, superseded } from "../../../../libs/bot/admin/index.ts";
import { isValidRefName } from "../../../../libs/github/index.ts";
import { readVersions, rollBack, unpin, versionToRestore } from "../../../../libs/hosting/index.ts";
import type { Database } from "../../../../libs/store/index.ts";
import { withPrompts } from "./call.ts";
import { pinTo } from "./hand-over.ts";

export const pin = withPrompts(async (call, status) => {
  const ref = call.interaction.options.getString("ref")?.trim();
  if (ref && !isValidRefName(ref)) throw invalidRef();
  if (ref && !status.repository) return replies.notOnGitHub();
  // Naming the branch means following it, and not staying on the commit that it is at today.
  if (ref && status.revision !== `heads/${ref}`) return pinTo(call, ref);

  if (!status.pin) return replies.notPinned(status);
  const result = await unpin(call.services, call.author);
  return result.applied ? replies.unpinned(status, result) : superseded(result);
});

export const rollback = withPrompts(async ({ interaction, services, author }, status) => {
  const wanted = interaction.options.getString("commit")?.trim();
  const versions = await readVersions(services.db, author.guildId);
  const version = versionToRestore(versions, status, wanted);
  if (!version) return replies.noSuchVersion(versions, status, wanted);

  const result = await rollBack(services, author, version);
  return result.applied
    ? replies.rolledBack(version, status, services.settings.hosting.staleMs, result)
    : superseded(result);
});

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

function invalidRef(): Failure {
  return new Failure({
    kind: "input",
    code: "INVALID_REF",
    message: "That is not a valid commit or tag.",
    suggestion:
      "Give a commit's hash or a tag's name, not its address. Leave it out to follow the branch again.",
  });
}
