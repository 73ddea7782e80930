import {
  type APIModalInteractionResponseCallbackData,
  ButtonStyle,
  ComponentType,
  TextInputStyle,
} from "discord.js";
import { clip, count, formatNumber } from "../../../base/wording.ts";
import type { OutgoingMessage } from "../../../discord/index.ts";
import type { SaveResult, SystemPrompt } from "../../../hosting/index.ts";
import { type Card, card, type Line } from "../card.ts";
import { commitCode, describeActor, describeProblem, quoted } from "../phrases.ts";

/** Discord's limit on a form's field. */
export const MAX_FORM_LENGTH = 4000;
export const FORM_FIELD = "text";

type Refused = Exclude<SaveResult, { outcome: "saved" }> | { outcome: "not-allowed" | "failed" };

export function editForm(
  id: string,
  text: string,
  channel?: string,
): APIModalInteractionResponseCallbackData {
  return {
    custom_id: id,
    title: clip(channel ? `Prompt for #${channel}` : "Prompt for this server", 45),
    components: [
      {
        type: ComponentType.Label,
        label: "System prompt",
        description: "How summaries are written. You can use {channel}, {type} and {perspective}.",
        component: {
          type: ComponentType.TextInput,
          custom_id: FORM_FIELD,
          style: TextInputStyle.Paragraph,
          max_length: MAX_FORM_LENGTH,
          value: text,
        },
      },
    ],
  };
}

export const tooLongForForm = (path: string, text: string) =>
  card("warning", "Too long for a form", [
    `${quoted(path)} has ${count(text.length, "character")}, and Discord's forms hold ${formatNumber(MAX_FORM_LENGTH)}.`,
    "Edit it in the dashboard: `/prompt dashboard`.",
  ]);

export const editOnGitHub = ({ path, exists, link }: SystemPrompt & { kind: "github" }) =>
  card("plain", "Edit it on GitHub", [
    "This server's prompts come from a repository, and I never write to it.",
    `${exists ? "Change" : "Add"} ${quoted(path)} there, and it goes live like any push: ${link}`,
  ]);

export function saved({ version, problems }: SaveResult & { outcome: "saved" }, channelId?: string): Card {
  return card(problems.length > 0 ? "warning" : "good", "Prompt saved", [
    `Version ${commitCode(version.commit)} is live, for ${channelId ? `<#${channelId}>` : "every channel without a prompt of its own"}.`,
    "`/prompt config rollback` goes back a version, and `/prompt config clear` to the built-in prompts.",
    ...problems.map(describeProblem),
  ]);
}

/** The text is attached as well, since the button that reopens it doesn't last. */
export function notSaved(result: Refused, text: string, buttonId: string | undefined): OutgoingMessage {
  const { embeds, files } = card("bad", "Not saved", [...whyNotSaved(result), "Your text is attached."]);
  const message = { embeds, files: [...files, { name: "prompt.md", data: text }] };
  if (!buttonId) return message;
  const button = { style: ButtonStyle.Primary, label: "Edit again", custom_id: buttonId } as const;
  return {
    ...message,
    components: [{ type: ComponentType.ActionRow, components: [{ type: ComponentType.Button, ...button }] }],
  };
}

function whyNotSaved(result: Refused): Line[] {
  switch (result.outcome) {
    case "invalid":
      return result.problems.map(describeProblem);
    case "conflict":
      return [
        `Conflict: ${result.actor ? describeActor(result.actor) : "someone"} changed the prompts while your form was open.`,
        "`/prompt explain` shows theirs. To replace it, press **Edit again** and save.",
      ];
    case "has-repository":
      return ["This server now has a repository. `/prompt edit` links to the file on GitHub."];
    case "not-allowed":
      return ["You no longer manage this server's prompts. Ask an administrator."];
    case "failed":
      return ["Something went wrong on my side. Try again in a minute."];
  }
}

export const draftGone = () =>
  card("plain", "That text is no longer kept", ["Copy it from the attached file into `/prompt edit`."]);

export const exported = (commit: string, zip: Uint8Array): Card => ({
  ...card("good", "Prompts exported", [
    `These are the files of ${commitCode(commit)}. To keep them in Git, unzip them into a GitHub repository, ` +
      "and give its address to `/prompt config set`.",
  ]),
  files: [{ name: "prompts.zip", data: zip }],
});

export const nothingToExport = () =>
  card("plain", "Nothing to export", [
    "This server uses the built-in prompts. `/prompt edit` writes your own.",
  ]);

export const notOnGitHub = () =>
  card("plain", "No prompt repository", [
    "This server's prompts are written here, and checked at each save. `/prompt config rollback` goes back a " +
      "version, and `/prompt export` gives the files for a repository.",
  ]);
