import {
  type APIEmbed,
  type APIMessageTopLevelComponent,
  ComponentType,
  RESTJSONErrorCodes as Code,
} from "discord-api-types/v10";
import { Refusal, requireAtMost, requireForm } from "./refusal.ts";
import type { SentMessage } from "./sent-message.ts";

export const ATTACHMENT_SIZE_LIMIT = 20 * 2 ** 20;

/** The parts of an embed that count towards the 6,000 characters, in reading order. */
export function embedTexts({ author, title, description, fields = [], footer }: APIEmbed): string[] {
  const fieldTexts = fields.flatMap(({ name, value }) => [name, value]);
  return [author?.name, title, description, ...fieldTexts, footer?.text].flatMap((text) => text || []);
}

export function checkMessage({ content, embeds, components, files }: SentMessage): void {
  if (!content.trim() && embeds.length + components.length + files.length === 0)
    throw new Refusal(400, Code.CannotSendAnEmptyMessage, "Cannot send an empty message");
  if (files.some((file) => Buffer.byteLength(file.text) > ATTACHMENT_SIZE_LIMIT))
    throw new Refusal(413, Code.RequestEntityTooLarge, "Request entity too large");

  const texts = embeds.flatMap(embedTexts).join("");
  requireForm(!/\p{Surrogate}/u.test(content + texts), "text must be valid Unicode");
  requireAtMost(content, 2000, "content");
  requireAtMost(files, 10, "attachments");
  requireAtMost(embeds, 10, "embeds");
  requireAtMost(texts, 6000, "the text of all embeds");
  embeds.forEach(checkEmbed);
  checkComponents(components);
}

function checkEmbed(embed: APIEmbed): void {
  requireForm(embedTexts(embed).length > 0 || embed.image, "an embed must not be empty");
  requireAtMost(embed.title, 256, "embed.title");
  requireAtMost(embed.author?.name, 256, "embed.author.name");
  requireAtMost(embed.description, 4096, "embed.description");
  requireAtMost(embed.footer?.text, 2048, "embed.footer.text");
  requireAtMost(embed.fields, 25, "embed.fields");
  for (const { name, value } of embed.fields ?? []) {
    requireForm(name && value, "a field needs a name and a value");
    requireAtMost(name, 256, "field.name");
    requireAtMost(value, 1024, "field.value");
  }
}

export function buttonsOf(rows: APIMessageTopLevelComponent[]) {
  return rows
    .flatMap((row) => (row.type === ComponentType.ActionRow ? row.components : []))
    .flatMap((part) => (part.type === ComponentType.Button && "custom_id" in part ? [part] : []));
}

function checkComponents(rows: APIMessageTopLevelComponent[]): void {
  requireAtMost(rows, 5, "components");
  for (const row of rows) {
    requireForm(row.type === ComponentType.ActionRow, "a top-level component must be an action row");
    requireAtMost(row.components, 5, "an action row");
  }
  const buttons = buttonsOf(rows);
  requireForm(new Set(buttons.map((it) => it.custom_id)).size === buttons.length, "custom ids must differ");
  for (const { custom_id, label } of buttons) {
    requireAtMost(custom_id, 100, "custom_id");
    requireAtMost(label, 80, "label");
  }
}
