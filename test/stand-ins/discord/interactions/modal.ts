import {
  type APIModalInteractionResponseCallbackData,
  type APITextInputComponent,
  ComponentType,
} from "discord-api-types/v10";
import { requireAtMost, requireForm } from "../refusal.ts";

const MAX_VALUE = 4000;

/** A form as a member sees it. */
export interface Modal {
  customId: string;
  title: string;
  fields: APITextInputComponent[];
}

export function readModal({ custom_id, title, components }: APIModalInteractionResponseCallbackData): Modal {
  requireForm(
    custom_id && title && components.length > 0,
    "a modal needs a custom_id, a title and a component",
  );
  requireAtMost(custom_id, 100, "a modal's custom_id");
  requireAtMost(title, 45, "a modal's title");
  requireAtMost(components, 5, "a modal's components");

  const fields = components.map((label) => {
    requireForm(label.type === ComponentType.Label, "the stand-in's modals have only labels");
    const { component: field } = label;
    requireForm(field.type === ComponentType.TextInput, "the stand-in's labels have only text inputs");
    requireAtMost(label.label, 45, "a label");
    requireAtMost(label.description, 100, "a label's description");
    requireAtMost(field.custom_id, 100, "a text input's custom_id");
    requireAtMost(field.placeholder, 100, "a placeholder");
    requireForm((field.max_length ?? 0) <= MAX_VALUE, `max_length must be ${MAX_VALUE} or less`);
    requireAtMost(field.value, field.max_length ?? MAX_VALUE, "a text input's value");
    return field;
  });
  return { customId: custom_id, title, fields };
}

/** The `data` of a submission. Throws for what Discord's client would not let a member send. */
export function submissionData({ customId, fields }: Modal, typed: string[]) {
  const components = fields.map(({ custom_id, value: shown = "", required = true, max_length }, index) => {
    const value = typed[index] ?? shown;
    if ((required && !value) || value.length > (max_length ?? MAX_VALUE))
      throw new Error(`The field "${custom_id}" does not accept this value.`);
    const component = { type: ComponentType.TextInput, id: 2 * index + 2, custom_id, value };
    return { type: ComponentType.Label, id: 2 * index + 1, component };
  });
  return { custom_id: customId, components };
}
