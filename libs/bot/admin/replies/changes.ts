import { ButtonStyle, ComponentType } from "discord.js";
import { formatUtc, shortCommit } from "../../../base/wording.ts";
import { type OutgoingMessage, timestamp } from "../../../discord/index.ts";
import { type ChangeResult, choose, type GuildStatus } from "../../../hosting/index.ts";
import type { Delivery } from "../../../store/index.ts";
import { type Card, card } from "../card.ts";
import { describeError } from "../errors.ts";
import {
  commitCode,
  describeConflict,
  describePlace,
  describeServing,
  describeVersion,
  quoted,
} from "../phrases.ts";

export function clearQuestion(status: GuildStatus, ids: { clear: string; keep: string }): OutgoingMessage {
  const buttons = [
    { type: ComponentType.Button, style: ButtonStyle.Danger, label: "Confirm", custom_id: ids.clear },
    { type: ComponentType.Button, style: ButtonStyle.Secondary, label: "Cancel", custom_id: ids.keep },
  ] as const;
  return {
    ...card(
      "warning",
      "Go back to the built-in prompts?",
      status.repository
        ? [
            `This disconnects ${describePlace(status)}.`,
            "This server's pin, rollback history and webhook secret go with it. Nothing on GitHub is changed.",
          ]
        : [
            "This deletes the prompts written here, and their history. `/prompt export` gives you a copy first.",
          ],
    ),
    components: [{ type: ComponentType.ActionRow, components: [...buttons] }],
  };
}

export const kept = () => card("plain", "Nothing was changed", ["The prompts stay as they are."]);

export const cleared = ({ conflict }: ChangeResult) =>
  card("good", "Repository cleared", [
    describeConflict(conflict),
    "Summaries use the built-in prompts from now on.",
  ]);

export const notPinned = (status: GuildStatus) =>
  card("plain", "Not pinned", [
    `This server already follows ${describePlace(status)}. To pin it, give a \`ref\`.`,
  ]);

export const unpinned = (status: GuildStatus, { conflict }: ChangeResult) =>
  card("good", "Pin removed", [
    describeConflict(conflict),
    `This server follows ${describePlace(status)} again, now at ${describeVersion({ ...status, ...status.latest })}.`,
  ]);

export function rolledBack(
  version: Delivery,
  status: GuildStatus,
  staleMs: number,
  { conflict }: ChangeResult,
): Card {
  return card("good", "Rolled back", [
    describeConflict(conflict),
    `Back to the prompts of ${timestamp(version.deliveredAt)}. ${status.repository ? "New commits wait until the pin is removed." : "The next save starts from them."}`,
    describeServing(choose({ ...status, pin: version }, staleMs)),
  ]);
}

export function noSuchVersion(versions: Delivery[], status: GuildStatus, wanted?: string): Card {
  if (status.revoked && status.error) {
    return card("bad", "Not rolled back", describeError(status.error, status));
  }
  return card("bad", "Not rolled back", [
    wanted
      ? `This server has not had a commit ${quoted(wanted)}.`
      : "No earlier prompts are held for this server.",
    status.repository
      ? "`/prompt config pin` fetches any commit from GitHub. These are held:"
      : "`/prompt config clear` returns to the built-in prompts. These are held:",
    ...versions.map(({ commit, deliveredAt }) => `- ${commitCode(commit)}, from ${timestamp(deliveredAt)}`),
  ]);
}

/** Autocomplete shows plain text, so the time can't be in the reader's own zone. */
export function versionName({ commit, deliveredAt }: Delivery): string {
  return `${shortCommit(commit)}, from ${formatUtc(deliveredAt)}`;
}
