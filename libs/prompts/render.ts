import type { Template } from "./prompt/template.ts";
import { MESSAGES, type PromptValues, type TextVariable } from "./prompt/variables.ts";
import type { Resolution } from "./resolve.ts";

export interface RenderedPrompts {
  system: string;
  user: string;
}

/** Discord's longest value is a forum's topic. */
const MAX_VALUE_LENGTH = 4_096;
/** Without it, a prompt that repeats `{channel_topic}` could grow to over 50 MB. */
const MAX_VALUES_LENGTH = 100_000;
/** Control characters, Unicode's own line breaks, and the marks that reorder text. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069]/u;
const UNSAFE_RUNS = new RegExp(`${UNSAFE.source}+`, "gu");

const PLACEHOLDERS: PromptValues = {
  channelTopic: "[channel topic]",
  messageCount: "[message count]",
  userCount: "[user count]",
  date: "[date]",
  timeRange: "[time range]",
};

const CONTEXT_PLACEHOLDERS = {
  guild: "[server name]",
  guildId: "[server id]",
  channel: "[channel name]",
  channelId: "[channel id]",
};

/** Fills in the variables, in one pass. The transcript is sent once, and only ever in the user message. */
export function renderPrompts(
  { system, user, context, defaults }: Resolution,
  values: PromptValues,
): RenderedPrompts {
  let room = MAX_VALUES_LENGTH;
  const valueOf = (variable: TextVariable) => {
    const value = room > 0 ? oneLine(variable.read(context, values, defaults)) : "";
    room -= value.length;
    return value;
  };
  let isPlaced = false;
  const userText = fill(user.template, valueOf, () => {
    if (isPlaced) return "(the transcript above)";
    isPlaced = true;
    return values.messages ?? "[transcript]";
  });
  return {
    system: fill(system.template, valueOf, () => "(the transcript in the user message)"),
    user: isPlaced || values.messages === undefined ? userText : `${userText}\n\n${values.messages}`,
  };
}

/** The prompts as an author wants to see them, with placeholders for what only a real summary knows. */
export function previewPrompts(resolution: Resolution): RenderedPrompts {
  const context = { ...CONTEXT_PLACEHOLDERS, ...resolution.context };
  return renderPrompts({ ...resolution, context }, PLACEHOLDERS);
}

function fill(
  template: Template,
  valueOf: (variable: TextVariable) => string,
  messages: () => string,
): string {
  let text = "";
  for (const part of template) {
    if (typeof part === "string") text += part;
    else if (part === MESSAGES) text += messages();
    else text += "read" in part ? valueOf(part) : fill(part, valueOf, messages);
  }
  return text;
}

/** Members name channels and write topics. On one line, what they wrote can't pass for a new instruction. */
function oneLine(value: string | number = ""): string {
  if (typeof value === "number") return String(value);
  const text = value.length > MAX_VALUE_LENGTH ? value.slice(0, MAX_VALUE_LENGTH).toWellFormed() : value;
  return UNSAFE.test(text)
    ? text.replaceAll(UNSAFE_RUNS, (run) => (/[\s\u0085]/.test(run) ? " " : ""))
    : text;
}
