import { ButtonStyle, ComponentType } from "discord.js";
import { shortCommit } from "../../../../../libs/base/wording.ts";
import { type OutgoingMessage, timestamp } from "../../../../../libs/discord/index.ts";
import {
  type Card,
  card,
  choose,
  commitCode,
  describePlace,
  describeRival,
  describeServing,
  describeTrouble,
  quoted,
  type Settled,
  type Standing,
} from "../../../../../libs/hosting/index.ts";
import type { Delivery } from "../../../../../libs/store/index.ts";

export function clearQuestion(standing: Standing, ids: { clear: string; keep: string }): OutgoingMessage {
  const buttons = [
    { type: ComponentType.Button, style: ButtonStyle.Danger, label: "Confirm", custom_id: ids.clear },
    { type: ComponentType.Button, style: ButtonStyle.Secondary, label: "Cancel", custom_id: ids.keep },
  ] as const;
  return {
    ...card("warning", "Go back to the built-in prompts?", [
      `This disconnects ${describePlace(standing)}.`,
      "This server's pin, rollback history and webhook secret go with it. Nothing on GitHub is changed.",
    ]),
    components: [{ type: ComponentType.ActionRow, components: [...buttons] }],
  };
}

export const kept = () => card("plain", "Nothing was changed", ["The repository stays connected."]);

export const cleared = ({ rival }: Settled) =>
  card("good", "Repository cleared", [
    describeRival(rival),
    "Summaries use the built-in prompts from now on.",
  ]);

export const notPinned = (standing: Standing) =>
  card("plain", "Not pinned", [
    `This server already follows ${describePlace(standing)}. To pin it, give a \`ref\`.`,
  ]);

export const unpinned = (standing: Standing, { rival }: Settled) =>
  card("good", "Pin removed", [
    describeRival(rival),
    `This server follows ${describePlace(standing)} again, now at commit ${commitCode(standing.latest.commit)}.`,
  ]);

export function rolledBack(version: Delivery, standing: Standing, staleMs: number, { rival }: Settled): Card {
  return card("good", "Rolled back", [
    describeRival(rival),
    `Back to the prompts of ${timestamp(version.deliveredAt)}. New commits wait until the pin is removed.`,
    describeServing(choose({ ...standing, pin: version }, staleMs)),
  ]);
}

export function noSuchVersion(versions: Delivery[], standing: Standing, wanted?: string): Card {
  if (standing.revoked && standing.trouble) {
    return card("bad", "Not rolled back", describeTrouble(standing.trouble, standing));
  }
  return card("bad", "Not rolled back", [
    wanted
      ? `This server has not had a commit ${quoted(wanted)}.`
      : "No earlier prompts are held for this server.",
    "`/prompt config pin` fetches any commit from GitHub. These are held:",
    ...versions.map(({ commit, deliveredAt }) => `- ${commitCode(commit)}, from ${timestamp(deliveredAt)}`),
  ]);
}

/** Autocomplete shows plain text, so the time can't be in the reader's own zone. */
export function versionName({ commit, deliveredAt }: Delivery): string {
  return `${shortCommit(commit)}, from ${deliveredAt.toISOString().slice(0, 16).replace("T", " ")} UTC`;
}
