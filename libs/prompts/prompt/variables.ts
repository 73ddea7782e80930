import { DIMENSIONS, type PromptContext, type Variables } from "../context.ts";

/** What is known only once the messages have been read. */
export interface PromptValues {
  /** The transcript. */
  messages?: string;
  channelTopic?: string;
  messageCount?: number | string;
  userCount?: number | string;
  date?: string;
  timeRange?: string;
  language?: string;
}

export interface TextVariable {
  name: string;
  description: string;
  read(context: PromptContext, values: PromptValues, defaults?: Variables): string | number | undefined;
}

/** One use of `{var.NAME}`. */
export interface CustomVariable extends TextVariable {
  key: string;
  line: number;
}

/** With no value and no default it stays as typed, like any other braces. */
export function customVariable(key: string, typed: string, line: number): CustomVariable {
  // A variable may be named "constructor".
  const valueIn = (given?: Variables) => (given && Object.hasOwn(given, key) ? given[key] : undefined);
  return {
    name: `var.${key}`,
    description: "The server's own value, or else the default",
    key,
    line,
    read: ({ variables }, _, defaults) => valueIn(variables) ?? valueIn(defaults) ?? typed,
  };
}

export const MESSAGES: TextVariable = {
  name: "messages",
  description: "In a user prompt, the transcript; in a system prompt, a pointer to it",
  read: (_, { messages }) => messages,
};

export const TEXT_VARIABLES: readonly TextVariable[] = [
  ...DIMENSIONS.flatMap(({ inText }) => Object.entries(inText).map(([name, rest]) => ({ name, ...rest }))),
  { name: "channel_topic", description: "The channel's topic", read: (_, values) => values.channelTopic },
  {
    name: "message_count",
    description: "How many messages are summarized",
    read: (_, values) => values.messageCount ?? "unknown",
  },
  {
    name: "user_count",
    description: "How many people wrote them",
    read: (_, values) => values.userCount ?? "unknown",
  },
  { name: "date", description: "The summary's date", read: (_, values) => values.date ?? "unknown" },
  {
    name: "time_range",
    description: "From the first message to the last",
    read: (_, values) => values.timeRange ?? "unknown",
  },
  {
    name: "language",
    description: "The language asked for, or else that of the conversation",
    read: (_, values) => values.language ?? "the language of the conversation",
  },
  MESSAGES,
];
