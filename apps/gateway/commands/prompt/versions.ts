import type { AutocompleteInteraction } from "discord.js";
import { Failure } from "../../../../libs/base/failure.ts";
import { isValidRefName } from "../../../../libs/github/index.ts";
import {
  readVersions,
  rollBack,
  superseded,
  unpin,
  versionToRestore,
} from "../../../../libs/hosting/index.ts";
import type { Database } from "../../../../libs/store/index.ts";
import { withRepository } from "./call.ts";
import { pinTo } from "./hand-over.ts";
import * as replies from "./replies/changes.ts";

export const pin = withRepository(async (call, standing) => {
  const ref = call.interaction.options.getString("ref")?.trim();
  if (ref && !isValidRefName(ref)) throw invalidRef();
  // Naming the branch means following it, and not staying on the commit that it is at today.
  if (ref && standing.revision !== `heads/${ref}`) return pinTo(call, ref);

  if (!standing.pin) return replies.notPinned(standing);
  const settled = await unpin(call.services, call.author);
  return settled.applied ? replies.unpinned(standing, settled) : superseded(settled);
});

export const rollback = withRepository(async ({ interaction, services, author }, standing) => {
  const wanted = interaction.options.getString("commit")?.trim();
  const versions = await readVersions(services.db, author.guildId);
  const version = versionToRestore(versions, standing, wanted);
  if (!version) return replies.noSuchVersion(versions, standing, wanted);

  const settled = await rollBack(services, author, version);
  return settled.applied
    ? replies.rolledBack(version, standing, services.settings.hosting.staleMs, settled)
    : superseded(settled);
});

export async function suggestVersions(db: Database, { guildId, options }: AutocompleteInteraction<"cached">) {
  const typed = options.getFocused().trim().toLowerCase();
  const versions = await readVersions(db, guildId);
  return versions
    .filter(({ commit }) => commit.startsWith(typed))
    .map((version) => ({ name: replies.versionName(version), value: version.commit }));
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
