import { count } from "../base/wording.ts";
import { Redactor, tellApart, type Transcript } from "../transcript/index.ts";
import type { Note } from "./types.ts";

/** Redacts pasted secrets and tells namesakes apart, wherever the transcript came from. */
export function prepare(original: Transcript): { transcript: Transcript; notes: Note[] } {
  const redactor = new Redactor();
  const distinctName = tellApart(new Set(original.messages.map(({ author }) => author)));
  const messages = original.messages.map((message) => {
    const name = distinctName(message.author);
    const text = redactor.redact(message.text);
    const quote = message.quote && { ...message.quote, text: redactor.redact(message.quote.text) };
    // Most are unchanged, and an export may have a million.
    if (name === message.author.name && text === message.text && !quote) return message;
    return { ...message, author: { ...message.author, name }, text, quote };
  });
  // Only the first channel's topic is ever read.
  const channels = original.channels.map((channel, index) => ({
    ...channel,
    name: redactor.redact(channel.name),
    topic: index === 0 && channel.topic ? redactor.redact(channel.topic) : undefined,
  }));
  const notes = redactor.count > 0 ? [secretsNote(redactor.count)] : [];
  return { transcript: { ...original, channels, messages }, notes };
}

function secretsNote(secretCount: number): Note {
  const secrets = count(
    secretCount,
    "secret (a key, token or password) was",
    "secrets (keys, tokens or passwords) were",
  );
  return { code: "secrets", message: `${secrets} redacted before summarizing. Revoke any that is real.` };
}
